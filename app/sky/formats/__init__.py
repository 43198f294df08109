"""Bytes to pixels and back. What the pixels mean is decided one folder up.

Start at `detect`, which names a file's format, and `picture`, which every reader returns.

    images      decode and encode, by way of pillow_reader, oiio_reader and heic
    textures    dds, ktx1, ktx2, basis, vtf and pfm, which share texture_file and texels
    colour      profiles, code_points, rgbm, and the gain_map that ultra_hdr finds
    tags        exif, xmp and tag_insertion
"""
