"""Works a live figure as a reader would, and reads the numbers that it shows."""

import re

import numpy as np


class Driver:
    def __init__(self, root):
        self.root, self.page = root, root.page

    def control(self, label):
        return self.root.get_by_label(label)

    def text(self, name):
        return self.root.locator(f'.numbers [data-name="{name}"]').text_content()

    def __getitem__(self, name):
        """A number, or an array of them. A matrix comes flat, row after row."""
        numbers = re.findall(r"-?\d+\.?\d*", self.text(name).replace("−", "-"))
        return np.array(numbers, float).squeeze()

    def drag(self, label, across, down):
        """Drag a handle to a place in its panel, given as fractions from the top left."""
        handle = self.control(label)
        handle.hover()
        area = handle.locator("..").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(area["x"] + across * area["width"], area["y"] + down * area["height"])
        self.page.mouse.up()

    def press(self, label, key, times=1):
        for _ in range(times):
            self.control(label).press(key)

    def slide(self, label, value):
        self.control(label).fill(f"{value:g}")
