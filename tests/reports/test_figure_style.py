import re
from threading import Event, Thread
from xml.etree import ElementTree

import matplotlib

from reports.figure_style import inline_svg, styled_figure

LABEL = '$\\bad{$ <b> id="x" & 基金'


def drawn(key):
    with styled_figure() as (figure, (panel,)):
        panel.plot([0, 1], [1, 2], "o-", label=LABEL)
        panel.legend()
        return inline_svg(figure, LABEL, key)


def test_a_label_stays_text():
    root = ElementTree.fromstring(drawn("a"))
    assert root.get("aria-label") == LABEL
    assert LABEL in root.itertext()


def test_two_figures_share_no_identifier_and_keep_their_own_links():
    first, second = (
        {node.get("id") for node in ElementTree.fromstring(drawn(key)).iter()} - {None}
        for key in "ab"
    )
    assert not first & second
    assert set() < set(re.findall(r'(?:href="|url\()#([^")]+)', drawn("a"))) <= first


def test_the_users_settings_are_neither_used_nor_changed():
    plain = drawn("a")
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True}):
        assert drawn("a") == plain
        assert matplotlib.rcParams["font.size"] == 30


def test_two_threads_leave_matplotlibs_settings_as_they_were():
    """The second would come in during the first, and so take our style for the user's."""
    entered, may_leave = Event(), Event()

    def draw():
        with styled_figure():
            entered.set()
            may_leave.wait(10)

    before, second = matplotlib.rcParams["font.size"], Thread(target=draw)
    with styled_figure():
        second.start()
        entered.wait(0.3)
    may_leave.set()
    second.join()
    assert matplotlib.rcParams["font.size"] == before != 9
