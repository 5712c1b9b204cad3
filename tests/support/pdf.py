"""Reads the text and barcodes in a PDF."""

import io

import pypdfium2
import zxingcpp
from pypdf import PdfReader


def pages_of(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def scan(image):
    barcodes = zxingcpp.read_barcodes(image, text_mode=zxingcpp.TextMode.Plain)
    return [each.text for each in sorted(barcodes, key=lambda each: each.position.top_left.y)]


def barcodes_of(content):
    """Return the barcodes' texts from top to bottom, as a scanner would read them from a 300 dpi print."""
    with pypdfium2.PdfDocument(content) as document:
        return [text for page in document for text in scan(page.render(300 / 72, grayscale=True).to_pil())]
