"""`failcast app`: a local page over the same calls and the same words as the commands.

The server holds no state. The browser keeps the log, and sends it with each question.
"""
