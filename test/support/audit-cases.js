// Runs the cases of audit-cases.json. They are model-written, and each stands for a kind of page.
//
// A case has `files` or `routes`, the `args` of the command, and what has to come of it: one of the codes in `exit`,
// each problem in `finds`, at `most` so many layout problems, no request for a path in `never`, the text of `says`,
// and nowhere the text of `secret`. With `before`, the report on those files is its baseline.
import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { command, folderWith, fromRoot } from './command.js';
import { serverFor } from './server.js';

export const AUDIT_CASES = JSON.parse(readFileSync(fromRoot('test/audit-cases.json'), 'utf8'));

export const covers = ({ widths }, width) => widths.some(([from, to]) => from <= width && width <= to);

function isFound(wanted, problem) {
  const { code, element, at = [], notAt = [], line, cause } = wanted;
  return (
    [code].flat().includes(problem.code) &&
    (!element || problem.elements.some((each) => each.includes(element))) &&
    at.every((width) => covers(problem, width)) &&
    !notAt.some((width) => covers(problem, width)) &&
    (!line || problem.location?.file?.line === line) &&
    (!cause ||
      (problem.cause?.property === cause.property && problem.cause.location?.file?.line === cause.line)) &&
    (!wanted.cured || !!problem.cure)
  );
}

/** Returns the cures that the case wants to have tried. */
export function assertFinds({ finds = [], most = Number.POSITIVE_INFINITY }, reports) {
  const problems = reports.flatMap((report) => report.problems);
  const shown = JSON.stringify(
    problems.map(({ message, widths, cause, cure }) => [message, `${widths}`, cause?.property, cure]),
  );
  assert.ok(problems.filter(({ widths }) => widths).length <= most, shown);
  return finds.flatMap((wanted) => {
    const problem = problems.find((each) => isFound(wanted, each));
    assert.ok(problem, `${JSON.stringify(wanted)} is not among ${shown}`);
    return wanted.cured ? problem.cure : [];
  });
}

/** Such cases can share one run of the command, each as a folder of its own. */
export const isPlain = ({ files, args, before, says }) => !!files && !args && !before && !says;

/** Gives each case's report, and for one with a cure the report on its page with that cure. */
export async function auditTogether(t, cases, browser) {
  const files = cases.flatMap((each, index) =>
    Object.entries(each.files).map(([name, text]) => [`${index}/${name}`, text]),
  );
  const cwd = folderWith(t, Object.fromEntries(files));
  const audit = async (indexes) => {
    const { stdout, stderr } = await command(
      ['audit', ...indexes.map(String), '--browser', browser, '--json'],
      { cwd },
    );
    const reports = JSON.parse(stdout);
    assert.equal(reports.length, indexes.length, stderr);
    return new Map(indexes.map((index, at) => [index, reports[at]]));
  };
  const reports = await audit([...cases.keys()]);
  const toCure = [...cases.keys()].filter((index) => cases[index].finds?.some(({ cured }) => cured));
  for (const index of toCure)
    appendFileSync(
      join(cwd, `${index}/a.css`),
      reports
        .get(index)
        .problems.map(({ cure }) => cure ?? '')
        .join('\n'),
    );
  const cured = toCure.length ? await audit(toCure) : new Map();
  return cases.map((_, index) => ({ report: reports.get(index), cured: cured.get(index) }));
}

const routeOf = (route, fill) => (_, response) => {
  const {
    status = 200,
    location,
    type = 'text/html',
    body = '',
    delay = 0,
  } = typeof route === 'string' ? { body: route } : route;
  const answer = () =>
    response.writeHead(status, { 'content-type': type, ...(location && { location }) }).end(fill(body));
  setTimeout(answer, delay).unref();
};

export async function auditAlone(t, given, browser) {
  const { files = {}, routes = {}, before, args = ['index.html'], exit, never = [], says, secret } = given;
  const site = await serverFor(t);
  const fill = (text) =>
    text
      .replaceAll('ORIGIN', site.url(''))
      .replaceAll('HOST', `127.0.0.1:${site.port}`)
      .replaceAll('OTHER', site.url('', 'localhost'));
  site.serve(Object.fromEntries(Object.entries(routes).map(([path, route]) => [path, routeOf(route, fill)])));
  const state = { cookies: [{ name: 'session', value: '1', domain: '127.0.0.1', path: '/' }], origins: [] };
  const cwd = folderWith(t, { ...(before ?? files), 'state.json': JSON.stringify(state) });
  const audit = (...more) =>
    command(['audit', ...args.map(fill), '--json', '--browser', browser, ...more], { cwd });
  if (before) {
    writeFileSync(join(cwd, 'known.json'), (await audit()).stdout);
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  }
  const { code, stdout, stderr } = await audit(...(before ? ['--baseline', 'known.json'] : []));
  assert.ok(
    exit.includes(code),
    `${code}: ${stderr} ${JSON.parse(stdout).flatMap(({ problems }) => problems.map(({ message }) => message))}`,
  );
  assertFinds(given, JSON.parse(stdout));
  assert.deepEqual(
    site.requests.map(({ path }) => path).filter((path) => never.includes(path)),
    [],
  );
  if (says) assert.ok((stdout + stderr).includes(says), stderr);
  const out = join(cwd, 'out');
  const written = existsSync(out)
    ? readdirSync(out).map((name) => name + readFileSync(join(out, name), 'latin1'))
    : [];
  if (secret) assert.ok(![stdout, stderr, ...written].some((text) => text.includes(secret)));
}
