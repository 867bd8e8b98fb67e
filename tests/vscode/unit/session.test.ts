import assert from "node:assert/strict";
import { test, type TestContext } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import { type Ask, Session, sizesAround, TYPING_PAUSE_MS } from "../../../vscode-extension/src/panel/session";
import type { Circuit, Parameter } from "../../../vscode-extension/src/protocol";

const URI = "file:///qft.dpq";
const SIZE: Parameter = { name: "n", type: "Nat", kind: "size", default: "3" };
const GATE = { uri: URI, range: { start: { line: 2, character: 0 }, end: { line: 2, character: 3 } } };
const POINTS = [{ size: 1, total: "1", tCount: "0", width: "1" }];

function circuit(svg: string): Circuit {
  const counts = { total: "1", width: "1", tCount: "0", controlledT: "0", depthLimit: "9", gates: [] };
  return { type: "Circ₂(Qubit, Qubit)", svg, sources: [GATE], counts, refusals: {}, notes: [] };
}

interface Question {
  method: string;
  params: Record<string, unknown>;
  signal: AbortSignal;
  answer(result: unknown): Promise<void>;
}

/** A session on `qft` whose server answers only when told to. */
class Bench {
  readonly session: Session;
  private readonly asked: Question[] = [];

  constructor(private readonly context: TestContext) {
    context.mock.timers.enable({ apis: ["setTimeout"] });
    const ask: Ask = (method, params, signal) =>
      new Promise((resolve, reject) => {
        const answer = async (result: unknown): Promise<void> => {
          if (result instanceof Error) reject(result);
          else resolve(result as never);
          await turn();
        };
        this.asked.push({ method, params: { ...params }, signal, answer });
      });
    const subject = { uri: URI, expression: "qft", arguments: {}, transforms: [] };
    this.session = new Session({ subject, mode: "circuit" }, ask, () => undefined);
    this.session.open(subject, "circuit");
  }

  /** The questions asked since the last call, once typing has paused. */
  questions(): Question[] {
    this.context.mock.timers.tick(TYPING_PAUSE_MS);
    return this.asked.splice(0);
  }

  only(method: string): Question {
    const questions = this.questions();
    assert.deepEqual(
      questions.map((question) => question.method),
      [method],
    );
    return questions[0] as Question;
  }

  draw(svg: string, parameters: Parameter[] = []): Promise<void> {
    return this.only("pqc/preview").answer({ circuit: circuit(svg), parameters });
  }
}

test("a burst of typing asks once, and an answer about older text is never shown", async (context) => {
  const bench = new Bench(context);
  const old = bench.only("pqc/preview");
  for (let key = 0; key < 5; key++) bench.session.sourcesChanged();
  assert.ok(old.signal.aborted);
  await bench.draw("new");
  await old.answer({ circuit: circuit("old") });
  assert.equal(bench.session.state.circuit?.svg, "new");
  assert.equal(bench.session.state.activity, null);
});

test("while the definition is broken, its last picture and its inputs stay, and nothing is lit", async (context) => {
  const bench = new Bench(context);
  const { session } = bench;
  await bench.draw("good", [SIZE]);
  await bench.only("pqc/growth").answer({ points: POINTS });
  session.cursorMoved(URI, GATE.range);
  assert.deepEqual(session.state.lit, [0]);

  session.sourcesChanged();
  await bench.only("pqc/preview").answer({ problem: { message: "unknown name `h`" } });
  const { circuit: shown, problem, parameters, lit } = session.state;
  assert.deepEqual([shown?.svg, problem?.message, parameters, lit], ["good", "unknown name `h`", [SIZE], []]);

  session.sourcesChanged();
  await bench.draw("mended", [SIZE]);
  assert.deepEqual([session.state.circuit?.svg, session.state.problem, session.state.lit], ["mended", null, [0]]);
});

test("a family is shown at any size, and an emptied input means the default", (context) => {
  const bench = new Bench(context);
  for (const text of ["0", "1", "1000", "add 2 2", " "]) {
    bench.session.act({ kind: "argument", name: "n", text });
    assert.deepEqual(bench.only("pqc/preview").params.arguments, text.trim() ? { n: text } : {});
  }
});

test("an endless circuit does not hold up the next, which starts afresh", async (context) => {
  const bench = new Bench(context);
  bench.session.act({ kind: "transform", transform: "control", on: true });
  bench.session.act({ kind: "fold", id: "0", unfolded: true });
  const endless = bench.only("pqc/preview");
  assert.deepEqual([endless.params.transforms, endless.params.unfolded], [["control"], { 0: true }]);

  bench.session.open({ uri: URI, expression: "bell" }, "circuit");
  const next = bench.only("pqc/preview");
  assert.ok(endless.signal.aborted);
  assert.deepEqual(next.params, { uri: URI, expression: "bell", arguments: {}, transforms: [], unfolded: {} });
  await next.answer({ circuit: circuit("bell") });
  assert.equal(bench.session.state.circuit?.svg, "bell");
});

test("Cancel ends the evaluation and says so", async (context) => {
  const bench = new Bench(context);
  const slow = bench.only("pqc/preview");
  assert.equal(bench.session.state.activity, "building");
  bench.session.act({ kind: "cancel" });
  assert.ok(slow.signal.aborted);
  await slow.answer(new Error("Request cancelled"));
  assert.deepEqual(
    [bench.session.state.activity, bench.session.state.problem?.message],
    [null, "The evaluation was cancelled."],
  );
  assert.deepEqual(bench.questions(), []);
});

test("cancelling only the plot leaves the picture fresh", async (context) => {
  const bench = new Bench(context);
  await bench.draw("good", [SIZE]);
  bench.session.act({ kind: "cancel" });
  assert.ok(bench.only("pqc/growth").signal.aborted);
  assert.deepEqual([bench.session.state.problem, bench.session.state.growth?.note], [null, "The plot was cancelled."]);
});

test("a failure of the server is shown as a problem", async (context) => {
  const bench = new Bench(context);
  await bench.only("pqc/preview").answer(new Error("Connection closed"));
  assert.deepEqual(
    [bench.session.state.problem, bench.session.state.activity],
    [{ message: "Connection closed" }, null],
  );
});

test("growth is measured again only when it can have changed", async (context) => {
  const bench = new Bench(context);
  await bench.draw("three", [SIZE]);
  await bench.only("pqc/growth").answer({ points: POINTS });

  bench.session.act({ kind: "argument", name: "n", text: "5" });
  await bench.draw("five", [SIZE]);
  assert.deepEqual([bench.questions(), bench.session.state.growth?.points], [[], POINTS]);

  bench.session.sourcesChanged();
  await bench.draw("edited", [SIZE]);
  assert.equal(bench.only("pqc/growth").params.parameter, "n");

  bench.session.sourcesChanged();
  await bench.draw("no size");
  assert.deepEqual([bench.questions(), bench.session.state.growth], [[], null]);
});

test("a family of several sizes is plotted against the one changed last", async (context) => {
  const bench = new Bench(context);
  const family: Parameter[] = [SIZE, { ...SIZE, name: "m" }, { ...SIZE, name: "flag", kind: "value" }];
  await bench.draw("first", family);
  assert.equal(bench.only("pqc/growth").params.parameter, "n");

  for (const name of ["n", "m", "flag"]) bench.session.act({ kind: "argument", name, text: "5" });
  await bench.draw("second", family);
  const { params } = bench.only("pqc/growth");
  assert.deepEqual([params.parameter, params.arguments], ["m", { n: "5", flag: "5" }]);
});

test("the plot reaches the size on show", () => {
  for (const small of ["0", "3", "add 2 2"]) assert.deepEqual(sizesAround(small), [1, 2, 3, 4, 5, 6, 7, 8]);
  assert.deepEqual(sizesAround("100"), [13, 25, 38, 50, 63, 75, 88, 100]);
});

test("a run carries its shots and seed, and asks for no drawing", async (context) => {
  const bench = new Bench(context);
  bench.session.open({ uri: URI, expression: "coin" }, "run");
  bench.session.act({ kind: "sampling", shots: 10, seed: 7 });
  const run = bench.only("pqc/run");
  assert.deepEqual([run.params.shots, run.params.seed], [10, 7]);
  const outcomes = [{ value: "True", count: 10 }];
  await run.answer({ outcomes });
  assert.deepEqual(bench.session.state.histogram, { outcomes });
});
