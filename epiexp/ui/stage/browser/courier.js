// Carries a drag to the server, and its picture and words back. It stands apart from the stage, in a fragment of the
// page, because Streamlit restyles all that a fragment holds each time that it runs.

export default function ({ parentElement, data, setTriggerValue }) {
  window.epiexpAsk = (drag) => setTriggerValue("drag", drag);
  if (data.answer) dispatchEvent(new CustomEvent("epiexp-picture", { detail: data }));
  showWords(parentElement.querySelector(".words"), data.words);
}
