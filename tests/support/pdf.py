import io

from pypdf import PdfReader


def pages_of(content):
    return [page.extract_text() for page in PdfReader(io.BytesIO(content)).pages]
