// The sentence and the numbers. As elements of Streamlit's own, they would cost a drag one picture in six.

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function showWords(root, { sentence, readings }) {
  const entry = (label, ...texts) => element("div", "", element("dt", "", label), ...texts.filter(Boolean).map((text) => element("dd", "", text)));
  const [numbers, meanings] = root.querySelectorAll("dl");
  root.querySelector("h3").textContent = sentence;
  root.querySelector(".readings").hidden = !readings.length;
  numbers.replaceChildren(...readings.map(({ label, text, change }) => entry(label, text, change)));
  meanings.replaceChildren(...readings.map(({ label, meaning }) => entry(label, meaning)));
}
