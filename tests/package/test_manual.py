"""The check of the built manual finds each kind of fault, and the navigation leaves no page out."""

import pytest

from manual import links, pages


def faults(folder, html, css=""):
    (folder / "a.html").write_text(html)
    (folder / "b.html").write_text('<h1 id="top">B</h1>')
    (folder / "c.css").write_text(css)
    return links.faults(folder)


def test_sound_links_pass(tmp_path):
    html = '<a href="b.html#top"></a><a href="#"></a><a href="https://example.org"></a>'
    assert faults(tmp_path, html + '<link href="c.css?v=1">', "a {b: url(data:,x)}") == []


@pytest.mark.parametrize(
    ("html", "css", "fault"),
    [
        ('<a href="d.html">', "", "a.html: no file for d.html"),
        ('<img src="d.png">', "", "a.html: no file for d.png"),
        ('<a href="b.html#end">', "", "a.html: no anchor for b.html#end"),
        ('<a href="#top">', "", "a.html: no anchor for #top"),
        ('<script src="//example.org/s.js"></script>', "", "a.html: loads //example.org/s.js"),
        ('<link href="https://example.org/s">', "", "a.html: loads https://example.org/s"),
        ('<style>@import "//example.org/s";</style>', "", "a.html: loads //example.org/s"),
        ("", "a {src: url('//example.org/f')}", "c.css: loads //example.org/f"),
    ],
)
def test_each_fault_is_found(tmp_path, html, css, fault):
    assert faults(tmp_path, html, css) == [fault]


def test_new_pages_join_the_navigation_once(tmp_path):
    root, source = tmp_path / "root", tmp_path / "source"
    (root / "docs" / "methods").mkdir(parents=True)
    names = ["docs/tutorial", "docs/new", "docs/api", "docs/methods/new"]
    for file in ["README.md", "LICENSE", "CITATION.cff", *(f"{name}.md" for name in names)]:
        (root / file).touch()
    pages.gather(root, source)
    lines = (source / "index.md").read_text().splitlines()
    assert [line for line in lines if line.startswith("docs/")] == names
