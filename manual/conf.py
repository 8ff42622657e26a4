"""Sphinx's settings."""

import wearout

project = "wearout"
release = wearout.__version__
author = copyright = "The wearout developers"
language = "en_GB"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "manual.formulas",
    "manual.names",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
# As on GitHub, so that two prices in a line make no formula.
myst_dmath_allow_space = False
smartquotes = False

default_role = "literal"
autodoc_typehints = "none"
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_param = False
napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
maximum_signature_line_length = 90

html_theme = "furo"
html_title = f"wearout {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
# The summaries are fetched, which a browser refuses to do from a folder.
html_show_search_summary = False
