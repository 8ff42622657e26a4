"""One self-contained HTML page about an assessment."""

from wearout._report.page import write_report
from wearout._report.section import Section

__all__ = ["Section", "write_report"]
