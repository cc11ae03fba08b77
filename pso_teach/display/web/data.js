// Asking Python for runs, and reading bytes that it has sent or numbers that a person has typed.

// Turns base64 text into bytes.
function fromBase64(text) {
  return Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
}

// Passes one request at a time to `send`. A drag makes many requests, and only the newest of them waits for its turn.
// Call `answered` when the answer has come. While `isStopped()` is true, nothing is sent.
function createRequestQueue(send, isStopped = () => false) {
  let isBusy = false;
  let waiting = null;

  // Sends the request now, or keeps it in place of any that was waiting.
  function request(wanted) {
    if (isBusy) {
      waiting = wanted;
      return;
    }
    waiting = null;
    if (isStopped()) return;
    isBusy = true;
    send(wanted);
  }

  // Sends the request that was waiting, if there is one.
  function answered() {
    isBusy = false;
    if (waiting) request(waiting);
  }

  return { request, answered };
}

// Typed text without the spaces around it, and with a plain minus sign.
function tidyTyped(text) {
  return text.trim().replace("−", "-");
}

// A typed number, as text with a decimal point. A comma counts as a point. Returns null if the number is unclear.
function typedNumber(typed) {
  const text = tidyTyped(typed);
  const withPoint = text.replace(",", ".");
  const mayMeanThousands = /^-?[1-9]\d*,\d{3}$/.test(text); // such as "1,000"
  if (!text || mayMeanThousands || isNaN(withPoint)) return null;
  return withPoint;
}
