// The shapes of what Python sends. Only the type checker reads this file.

type Pair = [number, number];
/** Least and greatest of the horizontal axis, and then of the vertical one. */
type Box = number[];
type Keys = Record<string, string | string[]>;
/** Null removes a key, and a list repeats it. */
type Changes = Record<string, string | string[] | null>;

/** The store: see components/dashboard/store.py. */
interface Link {
  keys: Keys;
  exact: Record<string, number>;
  title: string;
  opening: string;
  isFromAddress: boolean;
  isMistaken: boolean;
}

/** A panel's `data-asks`: see components/dashboard/panel.py. */
interface Asks {
  keys: string[];
  reads: string[];
  ignores: string;
  keysOfSlice: string[];
  sizedBy: string;
  live: number | null;
  isSlow: boolean;
  empties: boolean;
}

/** As in dynamics/results/diagrams.py. */
interface Unfolding {
  origin: Pair;
  along: number;
  mu1_slope: number;
  mu2_slope: number;
  fold: number[];
}

interface PlaneMap {
  names: string[];
  windowKey: string;
  companions: Changes;
  shift: Pair;
  unfolding: Unfolding | null;
  affine: { matrix: number[]; offset: Pair } | null;
}

/** In pixels from the bottom left of the frame, with null for a break. */
interface Points {
  x: (number | null)[];
  y: (number | null)[];
}

/** These four are the parts of a plotly figure that components/dashboard/plotly_figure.py uses. */
interface Trace extends Points {
  mode: "lines" | "markers" | "text";
  name: string;
  meta: { kind?: string; outline?: string };
  opacity: number;
  line: { color: string; width: number; dash: string };
  marker: { color: string; line: { color: string; width: number }; angle?: number[] };
  cliponaxis?: boolean;
  customdata?: number[][];
  text: string[];
  textfont: { color: string[]; size: number };
}

interface Shape {
  path: string;
  fillcolor?: string;
  line: { color: string; width: number };
}

interface Axis {
  tickvals: number[];
  ticktext: string[];
  linecolor: string;
}

interface Figure {
  data: Trace[];
  layout: {
    width: number;
    height: number;
    margin: { l: number; r: number; t: number; b: number };
    xaxis: Axis;
    yaxis: Axis;
    shapes: Shape[];
    annotations: { text: string; textangle?: number }[];
    font: { family: string; size: number; color: string };
    paper_bgcolor: string;
    datarevision: number;
    meta: {
      box: Box;
      log: string;
      slope: number;
      parameters?: Record<string, number>;
      flow?: Points | null;
      pinned?: Changes;
      map?: PlaneMap;
      vary?: string;
    };
  };
}

interface Patch {
  assign(path: string[], value: unknown): Patch;
  delete(path: string[]): Patch;
  build(): unknown;
}

interface Window {
  dash_clientside: {
    set_props(id: string | object, props: object): void;
    Patch: new () => Patch;
    separatrix: object;
  };
}
