-- Drives the server in $REBACK through Neovim's own client. The file a.json is open.

local function await(what, condition)
  assert(vim.wait(60000, condition, 10), "gave up waiting for " .. what)
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "nx", false)
end

local function expect_line(text)
  await(text, function() return vim.api.nvim_get_current_line() == text end)
end

local function expect_errors(messages)
  await(vim.inspect(messages), function()
    return vim.deep_equal(vim.tbl_map(function(one) return one.message end, vim.diagnostic.get(0)), messages)
  end)
end

local function take_action(title)
  vim.ui.select = function(items, options, choose)
    choose(vim.tbl_filter(function(item) return options.format_item(item) == title end, items)[1])
  end
  vim.lsp.buf.code_action()
end

local exit_code
local id = vim.lsp.start_client({
  name = "reback",
  cmd = { vim.env.REBACK, "lsp" },
  on_exit = function(code) exit_code = code end,
})
vim.lsp.buf_attach_client(0, id)
local client = vim.lsp.get_client_by_id(id)
await("the server", function() return client.initialized end)

-- An error appears after the emoji, and goes.
press("f2a,<Esc>")
expect_errors({ "trailing comma: expected a value after `,`" })
assert(vim.diagnostic.get(0)[1].col == #'{"😀": [1, 2')
press("x")
expect_errors({})

-- A fix.
press("i [3]<Esc>")
expect_errors({ "expected `,`" })
take_action("Insert `,`")
expect_line('{"😀": [1, 2, [3]]}')
expect_errors({})

-- A selection grows from the 3.
press("0f3")
local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
local params = { textDocument = place.textDocument, positions = { place.position } }
local selection = vim.lsp.buf_request_sync(0, "textDocument/selectionRange", params, 60000)[id].result[1]
local line, texts = vim.api.nvim_get_current_line(), {}
while selection and selection.range["end"].line == 0 do
  local function byte(position) return vim.str_byteindex(line, position.character, true) end
  table.insert(texts, line:sub(byte(selection.range.start) + 1, byte(selection.range["end"])))
  selection = selection.parent
end
local outwards = { "3", "[3]", "1, 2, [3]", "[1, 2, [3]]", '"😀": [1, 2, [3]]', line }
assert(vim.deep_equal(texts, outwards), vim.inspect(texts))

-- Structural edits.
for _, text in ipairs({ '{"😀": [1, [3], 2]}', '{"😀": [[3], 1, 2]}' }) do
  press("0f3h")
  take_action("Swap `[3]` with the previous")
  expect_line(text)
end

vim.cmd("write")
client.stop()
await("the exit", function() return exit_code ~= nil end)
assert(exit_code == 0)
vim.cmd("quit")
