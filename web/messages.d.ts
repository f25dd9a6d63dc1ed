// What the page and its workers say to one another, and what the page offers to other scripts.

export type Bytes = Uint8Array<ArrayBuffer>;
export type Point = [number, number];

/** `PageEvent` of src/web/events.rs. */
export type InputEvent =
  | { kind: "resize"; size: Point; scale: number }
  | { kind: "visible" | "focus"; is: boolean }
  | { kind: "move"; at: Point; by: Point }
  | { kind: "look" | "wheel"; by: Point }
  | { kind: "button"; button: number; down: boolean }
  | { kind: "pinch"; by: number }
  | { kind: "touch"; id: number; phase: "start" | "move" | "end" | "cancel"; at: Point }
  | { kind: "key"; code: string; key: string; down: boolean; repeat: boolean }
  | { kind: "text" | "paste"; text: string }
  | { kind: "copy" | "cut" | "restored" }
  | { kind: "drop"; paths: string[] };

/** `Control` of src/web/controls.rs. */
export interface Control {
  role: string;
  name: string;
  value: string | null;
  area: [number, number, number, number];
  disabled: boolean;
  pressed: boolean | null;
  focused: boolean;
}

/** `WindowState` of src/web/window.rs. */
export interface WindowState {
  restMs: number;
  isPainting: boolean;
  title: string;
  address: string | null;
  isReady: boolean;
  refusal: string | null;
  cursor: string;
  holdsMouse: boolean;
  caret: Point | null;
  copied: string | null;
  isBusy: boolean;
  controls: Control[];
}

export type FailureCause = "file" | "browser" | "webgl" | "download" | "graphics" | "memory" | "fault";

export interface WindowStart {
  canvas: OffscreenCanvas;
  address: string;
  hasTouchScreen: boolean;
  isReload: boolean;
}

/** A job for a helper, which answers each in turn. */
export type Job = { kind: "lab" | "grow"; text: string };

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module; files: Map<string, Bytes> }
  | { kind: "file"; path: string; bytes: Bytes | undefined }
  | ({ kind: "openWindow" } & WindowStart)
  | { kind: "input"; event: InputEvent }
  | { kind: "helperAnswer"; id: number; text: string }
  | Job;

export type FromWorker =
  | { kind: "store"; path: string; bytes: Bytes | undefined }
  | { kind: "download"; name: string; bytes: Bytes }
  | { kind: "failure"; cause: FailureCause; details: string }
  | { kind: "state"; state: WindowState }
  | { kind: "ask"; action: "chooseFiles" | "chooseFolder" | "downloadWork" }
  | { kind: "offerRecording"; action: "play" | "download" }
  | { kind: "askHelper"; id: number; text: string }
  | { kind: "closeHelper"; id: number }
  | { kind: "answer" | "refusal"; text: string };

declare global {
  /** Set by web/build.js: the release's folder, its files, and the size of the packed program. */
  const RELEASE: { folder: string; files: string[]; programBytes: number };

  interface Window {
    phytomer?: {
      ready: Promise<{ refusal: string | null }>;
      run(text: string): Promise<Record<string, string>>;
    };
  }
}
