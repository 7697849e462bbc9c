"""The organization's logo, checked and made ready to embed."""

import base64
import io
import warnings

from PIL import Image, ImageOps

from relgrowth_compile.spec.attachments import Attachment
from relgrowth_compile.spec.diagnostics import file_error

_LARGEST = (900, 300)
_MOST_PIXELS = 40_000_000


def logo_address(file: Attachment) -> str:
    """Return the picture as a data: URL, upright, no larger than print needs, and without its metadata."""
    stream = io.BytesIO()
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(file.content)) as picture:
            if picture.width * picture.height > _MOST_PIXELS:
                raise ValueError("too large")
            upright = (ImageOps.exif_transpose(picture) or picture).convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        mend = "save it again as a PNG or JPEG, about 600 pixels wide"
        raise file_error(file.label, "logo", "this picture is damaged, or too large", mend) from error
    upright.thumbnail(_LARGEST)
    Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright).convert("RGB").save(stream, "PNG")
    return "data:image/png;base64," + base64.b64encode(stream.getvalue()).decode()
