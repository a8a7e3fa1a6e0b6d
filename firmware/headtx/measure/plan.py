"""Where a `board.py` of the first release finds the type of a front end."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from headtx.frontends.interface import FrontEnd as FrontEnd
