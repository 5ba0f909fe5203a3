"""Lightroom's presets."""

import pytest
from corpus import CORPUS, needs_corpus
from files.test_carrying import packet
from pictures import landscape, saved

from darkroom import DarkroomError, Edit
from darkroom.cli.commands import run
from darkroom.engine.models.presets import saved_presets
from darkroom.files.sidecars.lightroom import read_preset

PRESET = """<x:xmpmeta xmlns:x="adobe:ns:meta/">
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description xmlns:crs="http://ns.adobe.com/camera-raw-settings/1.0/"
 crs:Exposure2012="+0.45" crs:Shadows2012="+60" crs:Clarity2012="+10" crs:Texture="0"
 crs:SaturationAdjustmentBlue="-40" crs:SplitToningShadowHue="200" crs:GrainAmount="20"
 crs:SplitToningShadowSaturation="30" crs:PostCropVignetteAmount="-300">
<crs:Name><rdf:Alt><rdf:li xml:lang="x-default">../Dusk</rdf:li></rdf:Alt></crs:Name>
<crs:Vibrance>15</crs:Vibrance>
<crs:ToneCurvePV2012Red><rdf:Seq><rdf:li>51, 0</rdf:li><rdf:li>255, 255</rdf:li></rdf:Seq>
</crs:ToneCurvePV2012Red>
<crs:Look><rdf:Description crs:Name="Vintage"><crs:Parameters>
<rdf:Description crs:Exposure2012="3"/></crs:Parameters></rdf:Description></crs:Look>
</rdf:Description></rdf:RDF></x:xmpmeta>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_its_settings_go_to_our_own_controls(tmp_path, encoding):
    (path := tmp_path / "dusk.xmp").write_text(PRESET, encoding)
    assert Edit.load(path) == Edit.from_dict(
        {
            "light": {"exposure": 0.45, "shadows": 0.6, "vibrance": 0.15, "clarity": 0.1},
            "grade": {
                "mixer": {"blue": {"saturation": -0.4}},
                "shadows": {"hue": 200, "strength": 0.3},
                "red_curve": [[0, 0], [0.2, 0], [1, 1]],
            },
            "look": {"grain_amount": 0.2},
            "vignette": {"amount": -1},
        }
    )
    assert read_preset(path).left_out == ("the profile",)


@pytest.mark.parametrize(
    "text",
    [
        "",
        PRESET[:300],
        PRESET.replace("+60", "nan"),
        PRESET.replace("51, 0", "51"),
        "<a/>",
        "<!DOCTYPE a><a/>",
    ],
)
def test_a_bad_one_gets_one_line(tmp_path, text):
    (path := tmp_path / "bad.xmp").write_text(text)
    with pytest.raises(DarkroomError, match=r"^\S+bad\.xmp: [^\n]+$"):
        Edit.load(path)


def test_the_commands_say_what_was_not_carried(tmp_path, capsys):
    (tmp_path / "dusk.xmp").write_text(PRESET)
    photo = saved(tmp_path / "a.png", landscape(60))
    assert (
        run(["export", str(photo), "--edit", str(tmp_path / "dusk.xmp"), "--auto", "--level"], None)
        == 0
    )
    assert "not identical. Not carried: the profile" in capsys.readouterr().err
    for _ in range(2):
        assert run(["presets", str(tmp_path)], None) == 0
    assert list(saved_presets("presets")[0]) == ["../Dusk"]


@needs_corpus
def test_real_presets_and_sidecars_are_read():
    read = {path.stem: read_preset(path) for path in (CORPUS / "presets").glob("*.xmp")}
    assert read["preset-relic"].edit.grade.monochrome
    brushes = [one.strokes[0].brush for one in read["preset-relic"].edit.regions]
    assert brushes == ["linear", "linear", "radial"]
    assert read["preset-amber"].edit.grade.mixer.red.saturation == -0.77


def preset_of(folder, attributes, elements=""):
    (path := folder / "preset.xmp").write_bytes(packet(attributes, elements))
    return read_preset(path)


def test_a_preset_from_before_2012_keeps_its_tones(tmp_path):
    old = 'crs:Exposure="+1" crs:FillLight="40" crs:Shadows="25" crs:Contrast="75"'
    curve = "<rdf:Seq><rdf:li>0, 51</rdf:li><rdf:li>255, 255</rdf:li></rdf:Seq>"
    for newer in (
        'crs:ToneCurveName2012="Linear"',
        'crs:ProcessVersion="5.7" crs:Exposure2012="0"',
    ):
        edit = preset_of(tmp_path, f"{old} {newer}", f"<crs:ToneCurve>{curve}</crs:ToneCurve>").edit
        light = edit.light
        assert (light.exposure, light.shadows, light.blacks, light.contrast) == (1, 0.4, -0.4, 0.3)
        assert edit.grade.curve == ((0, 0.2), (1, 1))
    newer = preset_of(tmp_path, f'{old} crs:ProcessVersion="11.0" crs:Exposure2012="0.5"').edit
    assert (newer.light.exposure, newer.light.shadows) == (0.5, 0)
    assert preset_of(tmp_path, 'crs:AutoExposure="True"').left_out == ("automatic tones",)


@pytest.mark.parametrize(
    ("attributes", "elements"),
    [
        ("", '<crs:Look><rdf:Description crs:Name="Adobe Monochrome"/></crs:Look>'),
        ("", '<crs:Look><rdf:Description crs:ConvertToGrayscale="True"/></crs:Look>'),
        ('crs:CameraProfile="Camera Monochrome"', ""),
    ],
)
def test_a_monochrome_profile_gives_black_and_white(tmp_path, attributes, elements):
    assert preset_of(tmp_path, attributes, elements).edit.grade.monochrome


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [("51, 0", "51", "ToneCurvePV2012Red is '51'"), ("+60", "lots", "Shadows2012 is not a number")],
)
def test_the_setting_at_fault_is_named(tmp_path, right, wrong, cause):
    (path := tmp_path / "bad.xmp").write_text(PRESET.replace(right, wrong))
    with pytest.raises(DarkroomError, match=cause):
        Edit.load(path)


def test_sharpening_gradients_and_found_masks_are_carried(tmp_path):
    def correction(settings, *masks):
        listed = "".join(f"<rdf:li {one}/>" for one in masks)
        return (
            f'<rdf:li><rdf:Description crs:What="Correction" {settings}><crs:CorrectionMasks>'
            f"<rdf:Seq>{listed}</rdf:Seq></crs:CorrectionMasks></rdf:Description></rdf:li>"
        )

    sky, subject = (f'crs:What="Mask/Image" crs:MaskSubType="{one}"' for one in (2, 1))
    fade = 'crs:What="Mask/Gradient" crs:FullY="0.2" crs:ZeroY="0.6" crs:MaskBlendMode="1"'
    corrections = (
        correction('crs:LocalExposure2012="-0.25"', sky, f'{fade} crs:MaskInverted="true"'),
        correction('crs:LocalTexture="-0.5"', f'{subject} crs:MaskInverted="true"'),
        correction('crs:LocalExposure2012="1"', sky, 'crs:What="Mask/Paint"'),
    )
    name = "crs:MaskGroupBasedCorrections"
    groups = f"<{name}><rdf:Seq>{''.join(corrections)}</rdf:Seq></{name}>"
    read = preset_of(tmp_path, 'crs:Sharpness="75" crs:SharpenRadius="+1.4"', groups)
    darker, softer = read.edit.regions
    assert (read.edit.sharpen.amount, read.edit.sharpen.radius) == (0.5, 1.4)
    assert (darker.select, darker.exposure, darker.combine[0].op) == ("sky", -1, "subtract")
    assert darker.combine[0].invert and darker.combine[0].strokes[0].points == ((0, 0.2), (0, 0.6))
    assert (softer.select, softer.invert, softer.texture) == ("subject", True, -0.5)
    assert read.left_out == ("painted and range masks",)
