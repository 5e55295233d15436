"""The report: one HTML file that opens offline and prints."""

from fsviz.case.report.document import html_report

__all__ = ["html_report"]
