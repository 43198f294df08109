"""Writing a sky to files, or to an array.

convert     chooses the frames to write, and a target for each
targets     says where a result goes, in which layout, and which writer takes it
conflicts   refuses options that do not go together
plan        says what a writer is to make: its shape, the change to the pixels, and the losses
reshape     makes those pixels
writers/    stores them
"""
