import type { EngineSession } from "../../native/index.js";
import type { Relation, RelationKind } from "../../plan/index.js";
import { wrongType } from "../arguments.js";
import type { SparkSession } from "../session/session.js";
import type { DataFrame } from "./dataframe.js";

let frames = 0;

/** The state of a DataFrame. It is apart so that the files with the methods need not import the class they make up. */
export abstract class FrameCore {
  /** The session that the frame belongs to. */
  readonly sparkSession: SparkSession;
  /** @internal */
  readonly plan: Relation & { frameId: number };

  /** @internal */
  constructor(sparkSession: SparkSession, node: RelationKind & { frameId?: number }) {
    this.sparkSession = sparkSession;
    this.plan = node.frameId === undefined ? { ...node, frameId: ++frames } : (node as typeof this.plan);
  }

  /** @internal */
  get engine(): EngineSession {
    return this.sparkSession.engine;
  }

  /** A frame of the same session. Its row type is whatever the calling method declares. @internal */
  derive<S>(node: RelationKind): DataFrame<S> {
    return this.sparkSession.frame(node);
  }

  /** What `console.log` shows. The plan could hold secrets, and the columns are not known until it is resolved. @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return "DataFrame { use show() or printSchema() }";
  }
}

/** @internal */
export function requireFrame<S>(value: DataFrame<S>, name: string): DataFrame<S> {
  if (value instanceof FrameCore) return value;
  throw wrongType(name, "a DataFrame", value);
}
