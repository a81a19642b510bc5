"""A page as an HTML parser reads it."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder


class _Reader(HTMLParser):
    def __init__(self):
        super().__init__()
        self.builder, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))
        self.open.append(tag)
        if tag == "meta":
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.builder.end(tag)

    def handle_data(self, data):
        if self.open:
            self.builder.data(data)


def read_page(text):
    reader = _Reader()
    reader.feed(text)
    assert not reader.open
    return reader.builder.close()


def text_of(element):
    return "".join(element.itertext())
