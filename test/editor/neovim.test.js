// The language server under a real editor.
import { spawnSync } from 'node:child_process';
import t from 'tap';
import { COMMAND, plainEnvironment, scratch } from '../support/scratch.js';

const SESSION = `
local client = vim.lsp.start_client({ cmd = { vim.env.NODE, vim.env.SOFTTYPE, 'lsp', '--stdio' }, root_dir = vim.loop.cwd() })
local function edit(name)
  vim.cmd('edit ' .. name)
  vim.lsp.buf_attach_client(0, client)
  return vim.api.nvim_get_current_buf()
end
local function await(condition) vim.wait(500000, condition) end

local main, cart = edit('main.js'), edit('cart.js')
await(function() return vim.lsp.get_client_by_id(client).initialized end)
vim.api.nvim_buf_set_lines(cart, 0, 1, true, { 'export const sum = [1];' })
await(function() return #vim.diagnostic.get(main) > 0 end)
print(vim.diagnostic.get(main)[1].message)
local params = { textDocument = { uri = vim.uri_from_bufnr(cart) }, position = { line = 0, character = 14 } }
print(vim.lsp.buf_request_sync(cart, 'textDocument/hover', params, 500000)[client].result.contents.value)
`;

const skip = spawnSync('nvim', ['--version']).error && 'Neovim is not on the PATH';

t.test('an unsaved rename shows in another buffer', { skip }, async (t) => {
  const cwd = scratch(t, {
    'package.json': { type: 'module' },
    'cart.js': 'export const total = [1];\n',
    'main.js': "import { total } from './cart.js';\nconsole.log(total);\n",
    'session.lua': SESSION,
  });
  const env = plainEnvironment({ NODE: process.execPath, SOFTTYPE: COMMAND, XDG_CACHE_HOME: scratch(t) });
  const args = ['--headless', '--clean', '-n', '-c', 'luafile session.lua', '-c', 'qall!'];
  const { stderr } = spawnSync('nvim', args, { cwd, env, encoding: 'utf8' });
  t.match(stderr, /\.\/cart\.js has no export named total[^]*sum: number\[\]/);
});
