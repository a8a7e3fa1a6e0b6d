from headtx.display import font
from host_tests.firmware.display.reading import ALPHABET, pixels

NUMERALS = """
             ###    #    ###  ####  #  #  #####  ###  #####  ###   ###
            #   #  ##   #   #     # #  #  #     #         # #   # #   #
            #   # # #       #     # #  #  #     #        #  #   # #   #
 ###        # # #   #     ##   ###  ##### ####  ####     #   ###   ####
            #   #   #    #        #    #      # #   #   #   #   #     #
       ##   #   #   #   #         #    #      # #   #   #   #   #     #
       ##    ###  ##### ##### ####     #  ####   ###    #    ###   ###
"""


def test_numerals_look_like_numerals():
    rows = ["".join(" #"[int(dot)] for dot in row).rstrip() for row in pixels(font.small(b"-.0123456789"))]
    assert "\n" + "\n".join(rows) == NUMERALS


def test_no_two_letters_look_alike():
    glyphs = {font.small(bytes([32 + n])) for n in range(len(ALPHABET))}
    assert (len(glyphs), set(map(len, glyphs))) == (len(ALPHABET), {6})
