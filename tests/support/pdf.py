import io

import pypdfium2
import zxingcpp
from pypdf import PdfReader


def pages_of(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]


def scan(image):
    found = zxingcpp.read_barcodes(image, text_mode=zxingcpp.TextMode.Plain)
    return [each.text for each in sorted(found, key=lambda each: each.position.top_left.y)]


def barcodes_of(content):
    """As a scanner would read them from a 300 dpi print, from top to bottom."""
    with pypdfium2.PdfDocument(content) as document:
        return [text for page in document for text in scan(page.render(300 / 72, grayscale=True).to_pil())]
