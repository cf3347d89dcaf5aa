// Carries a drag to the server and its picture back. It stands apart from the stage, in a fragment of the page,
// because Streamlit restyles all that a fragment holds each time that it runs.

export default function ({ data, setTriggerValue }) {
  window.epiexpAsk = (drag) => setTriggerValue("drag", drag);
  if (data.answer) dispatchEvent(new CustomEvent("epiexp-picture", { detail: data }));
}
