"""One module for each kind of result: image, faces, texture, views, video and array.

`Target.writer` names the module. `convert` takes its `WRITER`, a subclass of `Writer`.
"""
