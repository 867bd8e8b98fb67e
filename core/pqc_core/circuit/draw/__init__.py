"""Pictures of circuits: `scene` decides what is folded, `layout` where it goes, and `svg` and `text` draw it."""

from pqc_core.circuit.draw.picture import Picture
from pqc_core.circuit.draw.scene import DETAIL
from pqc_core.circuit.draw.svg import draw_svg
from pqc_core.circuit.draw.text import draw_text

__all__ = ["DETAIL", "Picture", "draw_svg", "draw_text"]
