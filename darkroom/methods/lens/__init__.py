"""What a lens did to the light and the colours. Its distortion is in `crop/warp.py`."""
