// What the client keeps on DOM nodes, and the shapes that its modules share.
// The bundler shortens every property whose name is "live" and a capital letter onwards, and those in bundle/shorten.go.

interface Node {
  /** The server's number for this node. */
  liveId?: number;
  /** The number of the parent that it was given in. That is what to repair if someone else takes it away. */
  liveHome?: number;
  /** Holds the server's children of an editable element, while the element shows the user's. */
  liveCopy?: Node;
  /** Stands where the server has a row, while that is shown where the user has put it. */
  livePlace?: Comment;
  /** A patch that removes it leaves it in the document, for its animation. */
  liveStays?: boolean;
}

interface Element {
  /** How many of its events are on their way. */
  livePending?: number;
  /** The event that carries the user's latest edit of this control. */
  liveEdit?: Edit;
  /** The control holds what the user entered, and not what the server wrote. */
  liveTyped?: boolean;
  /** The server has a value for the control that it does not show yet. */
  liveStale?: boolean;
  /** A change of attribute that waits until the server has seen the latest edit. */
  liveHeld?: [name: string, value: string | null];
  /** The last value sent by its Bind. */
  liveSent?: string;
  /** It is, or has been, a password field. */
  liveSecret?: boolean;
  /** The JSON that the dom module last followed, by attribute. */
  liveFollowed?: Record<string, string | null>;
  /** The submit that locks this form, and its button. */
  liveSubmit?: [Entry, string];
  /** The server's value of each attribute that an effect covers. */
  liveUnder?: Map<string, string | null>;
  /** Whether a dialog with dom.Modal was open when it was last looked at. */
  liveOpen?: boolean;
  /** What an animated element is known by, from one patch to the next. */
  liveName?: unknown;
}

/** Attributes that go over an element's own. Null takes one away. A name that starts with a dot is one class. */
type Covering = Record<string, string | null>;

/** What the input module does for the rest of the client. */
interface Input {
  /** Returns the shadow root that the server gave an element, if any, ready to hear events. */
  shadowOf(element: Element): ShadowRoot | undefined;
  /** The page has begun to listen for another type of event. */
  listen(): void;
  /** Gives a listener the options that follow its event types. */
  readOptions(listener: Listener, options: string[]): void;
  /** An event is about to go down its path. */
  arm(event: Event, path: Element[]): void;
  /** An event has reached an element that listens for its type. */
  hear(element: Element, listener: Listener, event: Event): void;
  /** Sends a control's value to the listeners that follow it. No other handler runs, since the user has not acted. */
  announce(control: Element): void;
  /** An element with listeners has appeared, or its attributes have changed. */
  watch(element: Element, listeners: Listener[]): void;
  unwatch(node: Node): void;
  /** A patch has changed the children or the text of a node. */
  touch(node: Node): void;
  /** A patch is about to change an attribute. It returns whether that has to wait. */
  hold(element: Element, name: string, value: string | null): boolean;
  /** The server's value is not what a bound control's text means. */
  overrule(node: Node | undefined): void;
  /** The server has seen an event, or never will. */
  acknowledge(entry: Entry, seenByServer: boolean): void;
  /** The server has refused an event. It returns whether that has been made good. */
  recover(entry: Entry, reason: string): boolean;
  /** An element that a patch has inserted asks for the focus. */
  focus(element: HTMLElement): void;
  /** A message has been applied. */
  settle(): void;
  /** What the user has entered, to bring through a reload. */
  typed(): Typed[];
  allControls(): Control[];
  put(control: Control, held: Held): void;
  isSecret(control: Control): boolean;
  likenessOf(element: Element, listener: Listener): number;
  /** An event did not go through, so its text goes back to its fields, or else on show. */
  giveBack(event: UnsentEvent): void;
  /** The text on show and the text of these events, for the next page to show. */
  textsOf(entries: Entry[]): UnsentEvent[];
  clearShown(): void;
}

/** What the server says of a page, as in internal/wire/handshake.go. */
interface Stamp extends User {
  session: string;
  build: string;
  secret?: string;
  policy?: string;
  elements?: object;
  flash?: string;
  /** One if the server has the HTTP transport, and two if the browser has needed it before. */
  http?: number;
  /** The number of the link that brought it, if its session may take over that link's connection. */
  follows?: number;
  /** That number if it is part of the same session, until the server has caught up. */
  link?: number;
  stays?: Stay[];
  styles?: string[];
  held?: string;
}

/** A persistent component that stays through a link. */
interface Stay {
  place: number;
  host: number;
  slots: [template: number, first: number, last: number, isMain: number][];
}

/** Carries whole messages to the server, in order. */
interface Transport {
  /** It is called later, never at once. */
  receiver: Receiver;
  send(message: string): void;
  /** Unless it is for good, the session waits for the next transport. */
  close(forGood: boolean): void;
}

interface Receiver {
  opened(): void;
  message(text: string): void;
  closed(): void;
  /** Another transport has found that a socket would do. */
  socketWorks(): void;
}

/** Opens a transport to a page's URL. */
type OpenTransport = (url: string, receiver: Receiver) => Transport;

/** What the connection needs from the session. */
interface Peer {
  /** The first message on each transport. */
  hello(): string;
  /** The next message waits for the promise that this returns. */
  receive(text: string, isCurrent: () => boolean): Promise<void>;
  /** A transport closed before it had brought a message, or is slow to open. */
  refused(): void;
  /** There is no transport now. */
  closed(): void;
}

/** Stands between the client and its transports, in development mode. */
interface Tap {
  /** Replaces the functions of a transport and of its receiver. */
  attach(transport: Transport): void;
  /** No transport is opened while this is set. */
  offline: boolean;
}

/** What a control holds. */
interface Held {
  type: string;
  name: string;
  values: string[];
  checked: boolean;
}

interface Typed extends Held {
  /** The control's place among those of the document. */
  index: number;
  /** The data-on attribute of its form. */
  form?: string | null;
}

/** What the user had entered in one control when an event took it. */
interface Written extends Held {
  control?: Control;
  secret: boolean;
  /** What to show if it cannot go back. It is empty for a secret, and for a choice. */
  text: string;
  /** Finds the control on another page. It has none if it was one of several alike. */
  key?: string;
}

/** Says whose a page is, to a server that never saw its session. */
interface User {
  owner: string;
  since?: number;
}

/** An event that no server has acknowledged, as far as it outlives its page. */
interface UnsentEvent {
  /** JSON. */
  payload?: string;
  written?: Written[];
  /** Its form was reset as it left. */
  reset?: boolean;
  /** The user is to be told, unless it is sent again. */
  lost?: boolean;
  /** The server's name for its listener, if it may be sent again. */
  signature?: string;
  /** For an edit: what finds its control, and the place of its listener there. */
  edit?: [key: string, index: number];
  /** What makes its ID the same in every session, as JSON. */
  random?: string;
  /** A hash of its form or button, as the user saw that. */
  likeness?: number;
}

/** What one page has left behind. It is stored, under version 1. */
interface Unsent {
  user: User;
  url: string;
  time: number;
  events: UnsentEvent[];
  /** What the last welcome said of its user. */
  relation?: string;
}

/** An input, a textarea, a select, or a custom element that acts like one. */
type Control = HTMLInputElement & Pick<HTMLSelectElement, "options" | "selectedOptions">;

/** One listener of a data-on attribute: its event types, and its options by name. */
type Listener = { eventTypes: string[]; index: number } & { [option: string]: any };

interface Edit {
  /** The server has acknowledged it. */
  done?: boolean;
  element?: Element;
}

/** An event for the server. */
interface Entry extends Edit, UnsentEvent {
  listener?: Listener;
  /** The element's data-on attribute when the event was made. */
  dataOn?: string | null;
  node?: number;
  /** The last patch applied when the event was made. */
  patch: number;
  /** The page's URL when an event that may be sent again was made. */
  url?: string;
  /** What to do once it is done, and controls show the server's values. */
  afterwards?: (() => void)[];
  /** It was sent to a session that has gone. */
  mayHaveRun?: boolean;
  /** Its place in the page's events, once it has been sent. */
  sentAs?: number;
  /** The controls whose latest edit it carries. */
  controls?: Element[];
  /** The elements that show it as pending. */
  marked: Element[];
}

/** What a module's default export returns. Its other functions are for the server to call. */
type Module = {
  /** An element that names the module has appeared, or one of its attributes has changed. */
  attach?(element: Element): void;
  detach?(element: Element): void;
  /** An event of a listener that the module deals with in the browser. */
  fire?(element: Element, listener: Listener, event: Event): void;
} & { [name: string]: any };

/** A server's message about the session itself. */
interface Notice {
  session?: string;
  secret?: string;
  fresh?: boolean;
  roots: string[];
  stranger?: boolean;
  ended?: boolean;
  owner: string;
  since?: number;
  earlier?: string[];
  heartbeat: number;
  limit: number;
  development?: boolean;
  reload?: string;
  redirect?: string;
  end?: string;
  retry?: string;
  wait?: number;
}

/** What the client keeps in an entry of the history. */
interface Mark {
  pageKey: number;
  entry: number;
  scroll: number[];
}

/** One part of the elements module. */
interface Follower {
  /** The module has loaded, or a link has brought another page. */
  begin?(): void;
  /** A patch is about to be applied. */
  patching?(): void;
  /** A patch is about to put these nodes in place. */
  inserted?(fragment: DocumentFragment): void;
  patched(): void;
}

/** The modules that are part of a script, as the file that otherwise holds them exports them. */
type Included = Record<string, () => any>;
