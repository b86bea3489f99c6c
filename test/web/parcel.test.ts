import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { CapacityError, ConvergenceError, EigenlatticeError, InputError, SymmetryError } from "../../src/errors.js";
import { startEngine } from "../../src/web/index.js";
import { packError, packValue, unpack } from "../../src/web/parcel.js";
import { throttled } from "../../src/web/throttle.js";

function send(value) {
  const { parcel, buffers } = packValue(value);
  return { received: unpack(structuredClone(parcel, { transfer: buffers })), buffers };
}

function sendError(error) {
  try {
    unpack(structuredClone(packError(error)));
  } catch (received) {
    return received;
  }
}

test("plain data arrives unchanged", () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => void expect(send(value).received).toEqual(value)),
    { seed: 1 },
  );
});

test("long lists and tables of numbers are transferred, and arrive as arrays", () => {
  const list = Array.from({ length: 2000 }, (_, i) => Math.sin(i));
  const value = {
    list,
    table: list.map((x) => [x, -0, Number.NaN]),
    ragged: [list, [1]],
    mixed: [...list, null],
    short: [1, 2],
  };
  const { received, buffers } = send(value);
  expect(received).toStrictEqual(value);
  expect(buffers.map(({ byteLength }) => byteLength)).toEqual([0, 0, 0]);
});

test.each(Object.entries({ EigenlatticeError, InputError, SymmetryError, CapacityError, ConvergenceError }))(
  "%s keeps its class, name and message",
  (name, Class) => {
    const received = sendError(new Class("Why."));
    expect([received.constructor, received.name, received.message]).toEqual([Class, name, "Why."]);
  },
);

test("an error keeps the details that can travel", () => {
  expect(sendError(new ConvergenceError("No.", { energies: [1] })).best).toEqual({ energies: [1] });
  expect(sendError(new ConvergenceError("No.", { apply() {} }))).toMatchObject({ best: undefined });
});

afterEach(() => vi.restoreAllMocks());

test("progress is thinned out, but no stage is lost", () => {
  const [now, seen] = [vi.spyOn(performance, "now"), []];
  const report = throttled(({ stage, fraction }) => seen.push(`${stage} ${fraction}`));
  for (let time = 0; time <= 120; time++) {
    now.mockReturnValue(time);
    report({ stage: time < 60 ? "basis" : "solver", fraction: time });
  }
  expect(seen).toEqual(["basis 0", "basis 50", "solver 60", "solver 110"]);
});

test("outside a browser, startEngine says what to use instead", async () => {
  await expect(startEngine()).rejects.toThrow(/needs a browser.*runJob/);
});
