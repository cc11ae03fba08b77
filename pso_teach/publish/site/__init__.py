"""The course as a folder of plain files: an article a lesson, whose demos and exercises run in the browser.

`build` writes it, from `article` and `runtime`. `web/` is the page's script and style, and `in_page/` its Python.
"""
