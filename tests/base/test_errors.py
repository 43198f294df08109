import threading

import pytest

from wgpu_skybox.base.errors import SkyWarning, hushed, warn


def test_a_warning_is_not_lost_while_another_thread_hushes_a_library():
    other = threading.Thread(target=warn, args=["a file was kept"])
    with pytest.warns(SkyWarning, match="a file was kept"):
        with hushed():
            other.start()
            other.join(timeout=0.2)  # time enough to be swallowed
        other.join()
