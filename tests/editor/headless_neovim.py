"""A headless Neovim, set up as the manual says, whose own client talks to the server."""

import re
import time
from contextlib import suppress

import pynvim

PATIENCE_SECONDS = 90
REQUEST = """
local method, extra = ...
local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), extra)
params.range = vim.lsp.util.make_range_params().range
local answer = select(2, next(vim.lsp.buf_request_sync(0, method, params, 60000) or {}))
return answer and { result = answer.result, error = answer.error or answer.err } or {}
"""


class Neovim:
    def __init__(self, program, project, folder):
        argv = [program, "--embed", "--headless", "--clean", "-n"]
        self.vim, self.folder = pynvim.attach("child", argv=argv), folder
        self.vim.chdir(str(folder))
        manual = (project / "docs/guides/editor.md").read_text("utf-8")
        self.vim.exec_lua(re.search(r"(?s)```lua\n(.*?)```", manual)[1])

    def quit(self):
        self.vim.exec_lua("vim.lsp.stop_client(vim.lsp.get_active_clients(), true)")
        with suppress(EOFError):
            self.vim.quit()
        self.vim.close()

    def edit(self, name, text=None):
        """Go to this buffer. The text is never saved."""
        if not self.vim.current.buffer.name.endswith(name):
            self.vim.command(f"hide edit {name}")
        if text is not None:
            self.vim.current.buffer[:] = text.split("\n")
        self.until(lambda: self.vim.exec_lua("return vim.lsp.buf.server_ready()") and self.clients)

    @property
    def clients(self):
        return self.vim.exec_lua("return vim.tbl_count(vim.lsp.buf_get_clients(0))")

    @property
    def text(self):
        return "\n".join(self.vim.current.buffer[:])

    def replace(self, old, new):
        assert old in self.text
        self.vim.current.buffer[:] = self.text.replace(old, new, 1).split("\n")

    def go_to(self, marked):
        """To the `|` in this piece of the text."""
        offset = self.text.index(marked.replace("|", "")) + marked.index("|")
        lines = self.text[:offset].split("\n")
        self.vim.current.window.cursor = len(lines), len(lines[-1].encode())

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (value := condition()):
            assert time.monotonic() < deadline, f"{self.diagnostics}\n{self.text}"
            time.sleep(0.02)
        return value

    @property
    def diagnostics(self):
        return self.vim.exec_lua("return vim.diagnostic.get(0)")

    def said(self, start):
        """Waits for a diagnostic that begins so."""
        return self.until(lambda: [d for d in self.diagnostics if d["message"].startswith(start)])[
            0
        ]

    def underlined(self, diagnostic):
        line = self.vim.current.buffer[diagnostic["lnum"]].encode()
        return line[diagnostic["col"] : diagnostic["end_col"]].decode()

    def ask(self, feature, marked=None, **extra):
        if marked:
            self.go_to(marked)
        answer = self.vim.exec_lua(REQUEST, f"textDocument/{feature}", extra) or {}
        assert "error" not in answer
        return answer.get("result")

    def hover(self, marked):
        return self.until(lambda: self.ask("hover", marked))["contents"]["value"]

    def actions(self, marked):
        return self.ask("codeAction", marked, context={"diagnostics": []})

    def take(self, marked, title):
        """Chooses the code action as Neovim's menu does."""
        self.until(lambda: any(title in each["title"] for each in self.actions(marked)))
        choose = """
        local title = ...
        vim.ui.select = function(items, _, choose)
          for _, item in ipairs(items) do
            if (item.action or item[2]).title:find(title, 1, true) then return choose(item) end
          end
        end
        vim.lsp.buf.code_action()
        """
        self.vim.exec_lua(choose, title)
