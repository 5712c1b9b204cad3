def html_of(response):
    """Return a response's HTML with each run of whitespace as one space, however its template is wrapped."""
    return " ".join(response.text.split())
