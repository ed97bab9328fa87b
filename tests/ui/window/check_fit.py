"""Nothing is cut off on a small screen, in either language."""

from qgis.core import QgsApplication
from qgis.gui import QgsCollapsibleGroupBox
from qgis.PyQt.QtWidgets import QCheckBox, QLabel, QScrollArea

import processing
from gasloss.layers.sample import DAMAGE_XY
from support.dock import street
from support.hands import pause


def test_the_question_of_a_unit_fits_the_dock(user):
    user.restart_plugin("ru")
    user.open_layers(street(["d_inner_mm:double", "Давление:double"], [100, 3]))
    pause(0.1)
    for name in ("Unit", "ShowProblemsButton", "Hours"):
        assert user[name].visibleRegion().boundingRect() == user[name].rect(), name


def test_wrapped_labels_get_their_height(user):
    user.restart_plugin("ru")
    user.open_sample()
    user.click_map(DAMAGE_XY)
    user.click("More")
    pause(0.1)
    labels = [each for each in user["Dock"].findChildren(QLabel) if each.isVisible()]
    assert [e.text() for e in labels if e.heightForWidth(e.width()) > e.height()] == []


def too_wide(algorithm):
    """Our titles that make the dialog scroll sideways."""
    dialog = processing.createAlgorithmDialog(algorithm.id())
    dialog.show()
    pause()
    area = [each for each in dialog.findChildren(QScrollArea) if each.isVisible()][-1]
    titles = tuple(each.description() for each in dialog.algorithm().parameterDefinitions())
    found = []
    for each in area.findChildren((QLabel, QCheckBox)):
        margins = 30 if isinstance(each.parent(), QgsCollapsibleGroupBox) else 8
        room = area.viewport().width() - margins
        if each.text().startswith(titles) and each.minimumSizeHint().width() > room:
            found.append(each.text())
    dialog.close()
    return found


def test_the_titles_fit_every_dialog_of_the_toolbox(user):
    for locale in ("en_US", "ru"):
        user.restart_plugin(locale)
        algorithms = QgsApplication.processingRegistry().providerById("gasloss").algorithms()
        assert algorithms
        assert [title for each in algorithms for title in too_wide(each)] == []
