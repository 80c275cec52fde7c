// Dash tells nobody when a callback's request fails, so a stopped server would look like an endless run.
// This watches the page's requests, says when the server is away or asks for a pause, and tries again.
"use strict";

{
  const AWAY = "The server is not answering. Your settings are safe, and this page will keep trying.";
  const REFUSED = "The server could not answer that request. Change a setting or reload the page.";
  const RETRY_MS = 2000;
  const LONGEST_PAUSE_SECONDS = 60;
  const MOST_PAUSES = 3;
  const send = window.fetch.bind(window);
  let pausedUntil = 0;
  let pauseTimer = 0;

  /** @type {(message: string, isPause?: boolean) => void} */
  const show = (message, isPause = false) => {
    const banner = document.getElementById("connection");
    if (!banner || (!message && performance.now() < pausedUntil)) return;
    banner.toggleAttribute("data-pause", isPause);
    if (banner.textContent !== message) banner.textContent = message;
  };

  /** Announces the pause that a 429 asks for, and gives its length in ms. @param {Response} response */
  const pause = (response) => {
    const seconds = Math.min(Number(response.headers.get("Retry-After")) || 2, LONGEST_PAUSE_SECONDS);
    const time = seconds === 1 ? "a second" : `${seconds} seconds`;
    show(`This shared server has asked for a short pause. The page will carry on by itself within ${time}.`, true);
    pausedUntil = performance.now() + 1000 * seconds;
    clearTimeout(pauseTimer);
    pauseTimer = setTimeout(() => {
      pausedUntil = 0;
      show("");
    }, 1000 * seconds);
    return 1000 * seconds;
  };

  /** @param {number} delayMs */
  const askAgainAfter = (delayMs) => {
    for (const waiter of Object.values(lab.Waiter.all)) if (waiter.unanswered) waiter.sendLater(delayMs);
  };

  /** For what nothing else would send again, such as an upload or a page's content. @type {typeof fetch} */
  const sendPatiently = async (address, options) => {
    for (let pauses = 0; ; pauses++) {
      const response = await send(address, options);
      if (response.status !== 429 || pauses === MOST_PAUSES) return response;
      await new Promise((resume) => setTimeout(resume, pause(response)));
    }
  };

  /** A waiter asks again with its newest question only. @param {RequestInit} [options] */
  const waiterOf = (options) =>
    Object.values(lab.Waiter.all).find(({ name }) => String(options?.body).includes(`"${name}-request.data"`));

  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return sendPatiently(address, options);
    try {
      const response = await (waiterOf(options) ? send : sendPatiently)(address, options);
      if (response.status === 429) askAgainAfter(pause(response));
      else if ([502, 503, 504].includes(response.status)) {
        show(AWAY);
        askAgainAfter(RETRY_MS);
      } else {
        show(response.ok ? "" : REFUSED);
        if (!response.ok) waiterOf(options)?.fail();
      }
      return response;
    } catch (error) {
      show(AWAY);
      askAgainAfter(RETRY_MS);
      throw error;
    }
  };
}
