import click

from hiddenprove.cli.options import library_option


@click.command("lsp")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some editors add it
@library_option
def command() -> int:
    """Serve an editor, by the Language Server Protocol on standard input and output."""
    from hiddenprove.editor.server import serve

    serve()
    return 0
