"""Charts as plain SVG. Labels stay text, and no meaning rests on colour alone.

They are drawn here because Matplotlib takes longer to import than all of a document's charts take to draw.
"""

from symlink.report.charts.axis import Axis
from symlink.report.charts.canvas import FULL, HALF
from symlink.report.charts.chart import Chart
from symlink.report.charts.rows import Bar, Swing, bars, bridge, tornado
from symlink.report.charts.sky import Track, sky_track

__all__ = ["FULL", "HALF", "Axis", "Bar", "Chart", "Swing", "Track", "bars", "bridge", "sky_track", "tornado"]
