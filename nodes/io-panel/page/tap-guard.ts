// Refuses a tap where a button has just come or gone, since the finger was on its way to what had been there before.
//
// It compares where the buttons are on the screen, and so needs to know no cause: an alarm, a longer line, a dialog.
import { make } from "./dom";

/** A person needs about so long to see a change and to hold a tap back. */
const REACTION_MS = 600;

/** What the dashboard moves around the page is found by looking this often. */
const LOOK_MS = 200;

const NOT_TAKEN = {
  en: "The page moved, so your last tap was NOT taken. Look, and tap again.",
  zh: "页面刚刚发生移动，上一次点击未生效。请看清后重新点击。",
};

/** A button that has come has no `from`, and one that has gone has no `to`. */
interface Move {
  readonly from?: DOMRect;
  readonly to?: DOMRect;
  readonly isInDialog: boolean;
  readonly at: number;
}

const covers = (box: DOMRect | undefined, x: number, y: number): boolean =>
  box !== undefined && x >= box.left && x < box.right && y >= box.top && y < box.bottom;

const isSame = (a: DOMRect, b: DOMRect): boolean =>
  a.left === b.left && a.top === b.top && a.right === b.right && a.bottom === b.bottom;

export class TapGuard {
  private readonly notice = make("p", { className: "not-taken", role: "alert" }, NOT_TAKEN);
  private readonly changes = new MutationObserver(() => this.look());
  private readonly timer = setInterval(() => this.look(), LOOK_MS);
  private readonly listening = new AbortController();
  /** On the screen, plus `scrolled`. */
  private places = new Map<HTMLElement, DOMRect>();
  private moves: Move[] = [];
  /** How far the user has scrolled, which moves nothing unexpectedly. */
  private scrolled = 0;
  private lastScroll = { top: scrollY, height: 0 };
  /** Set while a finger is down. */
  private pressedAt: number | undefined;
  private wasRefused = false;

  constructor(private readonly page: HTMLElement) {
    this.changes.observe(page, { subtree: true, childList: true, attributeFilter: ["hidden", "open"] });
    // A tap that has missed its button may land outside the page.
    const options = { capture: true, signal: this.listening.signal };
    document.addEventListener("pointerdown", () => (this.pressedAt = performance.now()), options);
    document.addEventListener("pointercancel", () => (this.pressedAt = undefined), options);
    addEventListener("resize", () => this.look(), options);
    // Safari makes no click of a tap on plain text.
    document.addEventListener("pointerup", (event) => this.released(event), options);
    document.addEventListener("click", (event) => this.clicked(event), options);
  }

  close(): void {
    this.changes.disconnect();
    clearInterval(this.timer);
    this.listening.abort();
  }

  private get dialog(): HTMLElement | null {
    return this.page.querySelector("dialog[open]");
  }

  private released(event: MouseEvent): void {
    this.wasRefused = !this.judge(event);
    this.pressedAt = undefined;
  }

  private clicked(event: MouseEvent): void {
    // The keyboard presses the button that has the focus, wherever that is.
    const isTaken = event.detail === 0 || (!this.wasRefused && this.judge(event));
    if (isTaken) return this.notice.remove();
    event.preventDefault();
    event.stopPropagation();
  }

  /** The notice stays until a tap is taken, since the one that was not may have been meant for Off. */
  private judge({ clientX, clientY }: MouseEvent): boolean {
    this.look();
    const isTaken = this.isSteady(clientX, clientY + this.scrolled);
    if (!isTaken) (this.dialog ?? this.page).append(this.notice);
    return isTaken;
  }

  /** A button that has moved a little is still the same one under most of the taps on it. */
  private isSteady(x: number, y: number): boolean {
    const moves = this.dialog ? this.moves.filter(({ isInDialog }) => isInDialog) : this.moves;
    return moves.every(({ from, to }) => covers(from, x, y) === covers(to, x, y));
  }

  private isOnScreen(box: DOMRect | undefined): boolean {
    return box !== undefined && box.width > 0 && box.bottom > this.scrolled && box.top < this.scrolled + innerHeight;
  }

  /** The browser also scrolls by itself, when the page's height changes. */
  private followScroll(): void {
    const height = document.documentElement.scrollHeight;
    if (height === this.lastScroll.height) this.scrolled += scrollY - this.lastScroll.top;
    this.lastScroll = { top: scrollY, height };
  }

  private look(): void {
    const now = performance.now();
    const before = this.places;
    this.followScroll();
    this.places = new Map();
    for (const button of Array.from(this.page.querySelectorAll<HTMLElement>("button, summary"))) {
      const { x, y, width, height } = button.getBoundingClientRect();
      this.places.set(button, new DOMRect(x, y + this.scrolled, width, height));
    }
    this.moves = this.moves.filter(({ at }) => at > (this.pressedAt ?? now) - REACTION_MS);
    for (const button of new Set([...before.keys(), ...this.places.keys()])) {
      const from = before.get(button);
      const to = this.places.get(button);
      if (from && to && isSame(from, to)) continue;
      if (this.isOnScreen(from) || this.isOnScreen(to))
        this.moves.push({ from, to, isInDialog: button.closest("dialog, form") !== null, at: now });
    }
    for (const [button, box] of this.places) {
      const isHeld = this.isOnScreen(box) && !this.isSteady(box.x + box.width / 2, box.y + box.height / 2);
      if (isHeld !== (button.ariaDisabled === "true")) button.ariaDisabled = String(isHeld);
    }
  }
}
