"""The interactive page: one HTML file that holds its data, Leaflet, and our own script and style."""

from planar_bench.present.page.document import hardening_html, notebook_html, order_html, page_html
from planar_bench.present.page.payload import Limits

__all__ = ["Limits", "hardening_html", "notebook_html", "order_html", "page_html"]
