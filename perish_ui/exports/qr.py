"""A link as a QR code."""


def qr_svg(link: str) -> str | None:
    """Black on white whatever the theme, since cameras need that. None if the link is too long for a code."""
    import segno

    try:
        code = segno.make(link, error="L", micro=False)
    except segno.DataOverflowError:
        return None
    return code.svg_inline(omitsize=True, light="#fff").replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1)
