"""The means of showing things: words, blocks, terminals and files. It knows no result."""
