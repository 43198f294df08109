"""Bytes to pixels and back. What the pixels show is worked out in `detect/`.

Start at `table`, which declares every format, and `picture`, which every reader returns.

    images      decode and encode, by way of pillow_reader, oiio_reader and heic
    textures    dds, ktx1, ktx2, basis, vtf and pfm, which share texture_file and texels
    colour      profiles, code_points, rgbm, and the gain_map that ultra_hdr finds
    tags        exif, xmp, tag_insertion and software_field
"""
