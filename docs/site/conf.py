"""Configure Sphinx to build the manual from the Markdown that GitHub shows. CONTRIBUTING.md has the command."""

import os
import sys
from pathlib import Path

import epiexp

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE))
os.environ["PYTHONSTARTUP"] = str(HERE / "notebook_startup.py")

project = "epiexp"
release = epiexp.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "sphinx_external_toc",
    "manual_extension",
]

# The source folder is the top of the repository, so that a relative link means the same here as on GitHub.
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/*.md", "docs/*.ipynb", "docs/*.rst"]
external_toc_path = "docs/site/contents.yml"
myst_heading_anchors = 3
myst_fence_as_directive = ["math"]

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300

default_role = "py:obj"
autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_custom_sections = [("Attributes", "params_style")]  # which allows several names on a line
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"
copybutton_exclude = ".linenos, .gp, .go"

html_theme = "furo"
html_title = f"epiexp {release}"
html_favicon = "../../epiexp/browser/mark.svg"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options: dict[str, object] = {
    "light_css_variables": {"color-brand-primary": "#1769aa", "color-brand-content": "#1769aa"},
    "dark_css_variables": {"color-brand-primary": "#5aaeee", "color-brand-content": "#5aaeee"},
}
if demo := os.environ.get("EPIEXP_DEMO_URL"):
    html_theme_options |= {"announcement": f'<a href="{demo}">Try epiexp in your browser</a>'}
