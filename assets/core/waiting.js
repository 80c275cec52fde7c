// Asks the server for something that may take a while: the other half of callbacks/waiting.py.
"use strict";

// Writes requests to the store "<name>-request", and expects their `serial` back in the reply.
lab.Waiter = class {
  static POLL_MS = 300;
  static PAINT_MS = 100; // for a preview to reach the screen, before the full run takes the processors
  static all = {};
  // Tells this browser tab from others that wait for the same job. It survives a reload, as the wait does.
  static WINDOW = (window.name ||= Math.random().toString(36).slice(2));

  constructor(name) {
    Object.assign(this, { name, serial: 0, question: null, ticket: null, timer: null, unanswered: false });
    lab.Waiter.all[name] = this;
  }

  // Resolves once every question has had its first reply, which says what the address is and whether a result is in.
  static async allHeard() {
    const isWaiting = () => Object.values(lab.Waiter.all).some((waiter) => waiter.unanswered && !waiter.isHeard);
    while (isWaiting()) await new Promise((resume) => setTimeout(resume, 20));
  }

  // A new question takes the place of the last one, whose job the server then lets go.
  ask(question) {
    this.question = question;
    this.isHeard = false;
    this.previewing = false; // a preview answers the question, so it is not dimmed
    this.send({});
  }

  send(extra) {
    clearTimeout(this.timer);
    this.unanswered = true;
    this.showBusy(!this.previewing);
    const request = { ...this.question, ...extra, window: lab.Waiter.WINDOW, ticket: this.ticket, serial: ++this.serial };
    lab.set(`${this.name}-request`, { data: request });
  }

  // Whatever is still on its way will be ignored. The ticket is kept, so that the next question lets its job go.
  abandon() {
    clearTimeout(this.timer);
    this.serial++;
    this.unanswered = false;
  }

  // Whether the reply answers the newest request. If so, polls on while there is more to come.
  receive(reply) {
    if (reply?.serial !== this.serial) return false;
    this.unanswered = false;
    this.isHeard = true;
    this.ticket = reply.ticket ?? null;
    if (reply.ticket || reply.preview) this.sendLater(reply.ticket ? lab.Waiter.POLL_MS : lab.Waiter.PAINT_MS);
    if (reply.preview) this.previewing = true;
    this.showBusy(Boolean(reply.ticket) && !this.previewing);
    return true;
  }

  // The server has failed on the request, and no reply will come.
  fail() {
    this.unanswered = false;
    this.onFailure?.();
  }

  sendLater(delay) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.send({ again: true }), delay);
  }

  showBusy(busy) {
    document.documentElement.toggleAttribute(`data-${this.name}-busy`, busy);
  }
};

lab.actions.cancel = (button) => lab.Waiter.all[button.dataset.waiter].send({ cancel: true, again: true });
lab.actions.retry = (button) => lab.Waiter.all[button.dataset.waiter].send({ again: true });
