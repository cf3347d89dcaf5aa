// The page that works with no server: one slider picks among pictures that Python has simulated.

async function inflate(base64) {
  const stream = new Response(bytesOf(base64)).body.pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

const element = (selector) => document.querySelector(selector);
const { pictures, outlines, first } = JSON.parse(new TextDecoder().decode(await inflate(element("#data").textContent)));
const [slider, stage] = [element("#control input"), new Stage(element(".stage"))];

function showPicture() {
  const picture = pictures[slider.value];
  const pairs = picture.pairs.map(({ network, ...rest }) => ({ ...rest, network: network && { ...network, outline: outlines[network.outline_id] } }));
  for (const name of ["sentence", "numbers", "about"]) element(`#${name}`).textContent = picture[name];
  element("#control output").textContent = slider.ariaValueText = picture.label;
  stage.receive({ ...picture, pairs, exact: true, first_tab: "curves", hidden: [], runs: 1 });
}

Object.assign(slider, { max: pictures.length - 1, value: first, oninput: showPicture });
showPicture();
