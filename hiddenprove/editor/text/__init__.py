"""What the words of a text tell, without reading it. No text is too broken for this."""
