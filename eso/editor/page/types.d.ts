// The shapes of the data that the page holds and that the server sends. Nothing here runs.

/** In the case's units, with y up; or in pixels, with y down. */
type Point = [number, number];
type Ring = Point[];
type Path = (string | number)[];
/** A case, or a part of one, with each value as the user typed it. Any of it may be wrong. */
// biome-ignore lint/suspicious/noExplicitAny: only the server can say what the user's data holds
type Typed = any;
type Units = "SI" | "US";

interface VNode {
  tag: string;
  props: Record<string, unknown>;
  children: (VNode | string | null)[];
}
type Child = VNode | string | number | null | undefined | false | Child[];

interface Kind {
  form: string;
  dimension: string;
  choices: string[];
  parts: Kind[];
  table: string;
}
interface Key {
  kind: Kind;
  help: string;
  required: boolean;
  default: Record<Units, Typed>;
}
interface Forms {
  tables: Record<string, Record<string, Key>>;
  units: Record<Units, Record<string, string>>;
}
interface Template {
  name: string;
  title: string;
  summary: string;
  dimensions: { label: string; dimension: string }[];
  start: Record<Units, Filled>;
}
interface Filled {
  values: Record<string, Typed>;
  data: Typed;
  problems: Problem[];
}

interface Problem {
  path: Path;
  text: string;
  remedy: string;
}
/** The line along which a load or a reaction acts, and the nodes that take it. */
interface Guide {
  name: string;
  point: Point;
  direction: Point;
  /** How far along `direction` a node may lie; negative if the concrete is behind the point. */
  depth: number;
  nodes: string[];
}
/** Each list has one entry for each combination. */
interface Forces {
  members: Record<string, number[]>;
  reactions: Point[][];
  residuals: Record<string, Point[]>;
  balanced: boolean;
  kinematic: boolean;
}
interface Reading {
  key: string;
  problems: Problem[];
  notes: Problem[];
  quantities: Record<string, Record<string, number>>;
  /** The faces of the concrete, which lies on the left of each ring. */
  rings: Ring[];
  drawing: { outline: Typed; openings: Typed[] } | null;
  combinations: string[];
  totals: Point[];
  factored: Point[][];
  moments: number[][];
  guides: Guide[];
  forces: Forces | null;
}
interface Check {
  subject: string;
  title: string;
  name: string;
  group: string;
  clause: string;
  combination: string;
  formula: string;
  symbols: string;
  substituted: string;
  utilisation: number | null;
  ok: boolean;
  remedy: string;
  members: string[];
  node: string | null;
  shown: { demand: string; capacity: string; utilisation: string };
}
interface Usage {
  utilisation: number | null;
  shown: string;
  ok: boolean;
}
interface SizedMember extends Usage {
  id: string;
  nodes: [string, string];
  width: number;
  strut?: { kind: string; room: number };
  steel?: { required: number; provided: number; bars: string };
}
interface SizedNode extends Usage {
  id: string;
  zone?: { kind: string; points: Ring };
}
interface Bar {
  mark: string;
  diameter: number;
  points: Point[];
  fittings: Ring[];
}
interface BarZone {
  role: string;
  marks: string;
  label: string;
  /** The longest leg of its middle bar, and the line from its first bar to its last. */
  leg: [Point, Point] | null;
  across: [Point, Point] | null;
  bars: Bar[];
}
interface ScheduleRow {
  mark: string;
  size: string;
  shape: string;
  count: number;
  length: number;
  mass: number;
}
interface Verdict {
  key: string;
  ok: boolean;
  code: string;
  checks: Check[];
  governing: number;
  members: SizedMember[];
  nodes: SizedNode[];
  cage: BarZone[];
  /** Of all the bars. */
  extent: [Point, Point] | null;
  /** The web mesh in words, since it has no callouts. */
  mesh: string[];
  schedule: ScheduleRow[];
  mass: number;
  /** These two come later, and with them any further warnings. */
  reserve?: string;
  remedies?: string[];
  warnings: string[];
  assumptions: string[];
}
interface Frame {
  iteration: number;
  volume: number;
  rings: Ring[];
}
interface Candidate {
  route: string;
  verdict: string;
  hasDiagonalBars: boolean;
  ties: number;
  nodes: number;
  work: number;
  truss: Typed;
}
/** What the Design button found. */
interface Run {
  key: string;
  frames: Frame[];
  optimum: number;
  candidates: Candidate[];
  chosen: number | null;
  barLines: [Point, Point][];
  reasons: string[];
  warnings: string[];
}
interface Output {
  id: string;
  status: string;
  lines: string[];
  notes: string[];
  files: string[];
}
interface Job {
  id: string;
  task: string;
  stage: string;
  done: number;
  frame: Frame | null;
}
interface CaseDocument {
  /** The name under which the server knows the file; empty until the case is first saved. */
  file: string;
  version: string;
  data: Typed | null;
  suggested: string;
  folder: string;
  hasGallery: boolean;
  /** Tells this case's drafts from those of others. */
  identity: string;
}
interface Draft {
  tab: string;
  time: number;
  version: string;
  data: Typed;
}

type View = "member" | "topology" | "forces" | "utilisation" | "cage";
interface Camera {
  x: number;
  y: number;
  scale: number;
}
interface Shape {
  path: Path;
  id: string;
  role: "outline" | "opening" | "region";
  form: "rectangle" | "polygon" | "circle";
  ring: Ring;
  locked: boolean;
}
interface Contact {
  path: Path;
  id: string;
  table: "load" | "support";
  index: number;
  entry: Typed;
  isPlate: boolean;
  centre: Point;
  ends: [Point, Point];
  /** Into the concrete. */
  normal: Point;
}
interface Truss {
  nodes: Map<string, Point>;
  members: { id: string; ends: [string, string]; a: Point; b: Point }[];
}
interface Snap {
  point: Point;
  name: string;
  lines: [Point, Point][];
}
/** What the pointer does from its press to its release. */
interface Gesture {
  move(point: Point, free: boolean): void;
  end?(point: Point, dragged: boolean): void;
}
