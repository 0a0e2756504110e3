// Runs in Windows' Node, and starts the program that run.mjs asks for. Under Wine, Node cannot use a Unix pipe as its
// stdio, and pwsh does nothing without a console. So the program gets Windows pipes and a hidden console, and what it
// prints goes to files beside the request.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const exchange = process.argv[2];
const { program, args, cwd, env, stdin } = JSON.parse(fs.readFileSync(path.join(exchange, 'request'), 'utf8'));
const append = (name, data) => fs.appendFileSync(path.join(exchange, name), data);

function end(code) {
  append('code', String(code ?? 1));
  process.exit();
}

Object.assign(process.env, env);
const child = spawn(program, args, { cwd, windowsHide: true });
child.stdin.on('error', () => {}).end(stdin);
for (const name of ['stdout', 'stderr']) child[name].on('data', (data) => append(name, data));
child.on('error', (error) => {
  append('stderr', `${error.message}\n`);
  end(127);
});
child.on('close', end);
// Something that it left running may hold the pipes open.
child.on('exit', (code) => setTimeout(end, 2000, code));
