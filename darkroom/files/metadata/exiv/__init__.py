"""EXIF, XMP and IPTC. Nothing else uses exiv2, which is under the GPL."""
