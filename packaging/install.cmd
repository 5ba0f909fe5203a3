@rem Adds the bundle that this file lies in to "Open with" for photos.
@echo off
set "key=HKCU\Software\Classes\Applications\darkroom.exe"
reg add "%key%\shell\open\command" /ve /d "\"%~dp0darkroom.exe\" \"%%1\"" /f
for %%e in (jpg jpeg png tif tiff webp avif heic jxl bmp exr hdr dng cr2 cr3 nef arw raf orf rw2 pef) do (
    reg add "%key%\SupportedTypes" /v .%%e /f
)
