"""Connects each request of the protocol with the code that answers it."""

import asyncio
import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from hiddenprove import __version__
from hiddenprove.batch.codec import load

from . import actions, hovering, navigation
from .background import Background
from .checking import Checking, Known
from .files import Files
from .messages import Order, Reply


class Server(LanguageServer):
    """Checks, searches and questions each have a process, so that none waits for another."""

    def __init__(self) -> None:
        # Whole texts, since pygls also ends a line at a form feed, and editors do not.
        super().__init__("hiddenprove", __version__, types.TextDocumentSyncKind.Full)
        self.files = Files(lambda text: self.workspace.position_codec.client_num_units(text))
        self.checking = Checking(self.files, self.publish)
        self.searcher, self.reader = Background(), Background()
        self.search: asyncio.Task[None] | None = None

    def publish(self, path: Path, diagnostics: list[types.Diagnostic]) -> None:
        params = types.PublishDiagnosticsParams(self.files.uri(path), diagnostics)
        self.text_document_publish_diagnostics(params)

    def known(self, path: Path) -> Known:
        return self.checking.known.get(path) or Known()

    def say(self, message: str) -> None:
        self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))


server = Server()


def serve() -> None:
    try:
        server.start_io()
    finally:
        for prover in (server.checking.prover, server.searcher, server.reader):
            prover.stop()


def _path(document: types.TextDocumentIdentifier | types.TextDocumentItem | str) -> Path:
    uri = document if isinstance(document, str) else document.uri
    return Path(os.path.abspath(to_fs_path(uri) or uri))


def _update(uri: str, text: str) -> None:
    server.files.put(_path(uri), uri, text)
    server.checking.changed(_path(uri))


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def _opened(params: types.DidOpenTextDocumentParams) -> None:
    _update(params.text_document.uri, params.text_document.text)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def _changed(params: types.DidChangeTextDocumentParams) -> None:
    for change in params.content_changes[-1:]:
        _update(params.text_document.uri, change.text)


@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
def _saved(params: types.DidSaveTextDocumentParams) -> None:
    """Another program may have changed a file that this one loads."""
    server.checking.changed(_path(params.text_document))


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def _closed(params: types.DidCloseTextDocumentParams) -> None:
    path = _path(params.text_document)
    server.publish(path, [])
    server.files.close(path)
    server.checking.changed(path)


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def _hover(params: types.HoverParams) -> types.Hover | None:
    path = _path(params.text_document)
    return await hovering.hover(
        server.files, server.known(path), server.reader, path, params.position
    )


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
def _definition(params: types.DefinitionParams) -> list[types.Location]:
    return navigation.definitions(server.files, _path(params.text_document), params.position)


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
def _references(params: types.ReferenceParams) -> list[types.Location]:
    path, root = _path(params.text_document), server.workspace.root_path
    wanted = params.context.include_declaration
    return navigation.references(server.files, path, params.position, root, wanted)


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
def _symbols(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    return navigation.symbols(server.files, _path(params.text_document))


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
def _completion(params: types.CompletionParams) -> types.CompletionList:
    path, words = _path(params.text_document), server.checking.words
    return types.CompletionList(
        True, navigation.completions(server.files, path, params.position, words)
    )


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, navigation.LEGEND)
def _tokens(params: types.SemanticTokensParams) -> types.SemanticTokens:
    return navigation.semantic_tokens(server.files, _path(params.text_document))


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION)
async def _code_actions(params: types.CodeActionParams) -> list[types.CodeAction]:
    path = _path(params.text_document)
    await hovering.settled(server.known(path))
    return list(actions.code_actions(server.files, server.known(path), path, params.range))


@server.command(actions.COMMAND)
def _rewrite(file: str, order: str) -> None:
    """The answer comes at once, since some editors wait for it. The edit follows."""
    if server.search:
        server.search.cancel()
    server.search = asyncio.create_task(_carry_out(Path(file), load(Order, order)))


async def _carry_out(path: Path, order: Order) -> None:
    progress, token, replies = server.work_done_progress, str(uuid4()), list[Reply]()
    window = server.client_capabilities.window
    if shows_progress := bool(window and window.work_done_progress):
        with suppress(JsonRpcException):
            await progress.create_async(token)
        progress.begin(token, types.WorkDoneProgressBegin(order.theorem))

    def hear(reply: Reply) -> None:
        if not reply.news:
            replies.append(reply)
        elif shows_progress:
            progress.report(token, types.WorkDoneProgressReport(message=reply.news))

    try:
        await server.searcher.ask(replace(server.files.request(path), order=order), hear)
    finally:
        if shows_progress:
            progress.end(token, types.WorkDoneProgressEnd())
    for reply in replies:
        await _deliver(path, reply)


async def _deliver(path: Path, reply: Reply) -> None:
    """A search that fails leaves its verdict as a diagnostic, until the next edit."""
    for remark in reply.remarks:
        server.say(remark.message.partition("\n")[0])
        if remark.code:
            server.checking.add(path, Reply((remark,)))
    if not reply.replacements:
        return
    if edit := actions.workspace_edit(server.files, path, reply.replacements):
        await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))
    else:
        server.say("the theorem was edited meanwhile, so its proof is not inserted")
