"""Fuzzes the readers of orientations, control points and photos. harness.py says how to run it."""

import sys
import zipfile
from pathlib import Path

import numpy as np
import PIL.Image
import pycolmap
from harness import Target, main
from PIL.ExifTags import GPS, IFD, Base
from pyproj import CRS

from sam_recon.formats.images.exif import read_exif
from sam_recon.formats.images.photos import photo_size, read_photo
from sam_recon.formats.poses.camera_file import read_cameras
from sam_recon.formats.poses.control_points import read_control_points
from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.formats.poses.map_frame import on_the_map, positions_on_the_map
from sam_recon.geometry.cameras.camera import Camera
from sam_recon.spec.survey.delivery import TableOptions

sys.path.append(str(Path(__file__).parents[1]))
import deliveries
from deliveries import FORMATS, SIZE, UTM, Block, table, tags, words

PLAIN, DISTORTED = Block.drawn(0, distorted=False), Block.drawn(0, distorted=True)


def ignore(_):
    pass


def saved(folder, *sets):
    """Each set of files in a folder of its own."""
    for number, files in enumerate(sets):
        (folder / str(number)).mkdir()
        for name, content in files.items():
            (folder / str(number) / name).write_text(content, "utf-8")
    return sorted(folder.glob("*/*"))


def formats(*names):
    def seeds(folder):
        return saved(
            folder, *(FORMATS[name](PLAIN if name in deliveries.PINHOLE_FORMATS else DISTORTED) for name in names)
        )

    return Target(seeds, read_folder)


def read_folder(path, **options):
    orientation = read_orientation(path.parent, TableOptions(**options), lambda names: [SIZE] * len(names), ignore)
    on_the_map(orientation, UTM, path, ignore)


def tables(folder):
    ruled = "*<_Photo_><_Easting_><_Northing_><_Height_><_Omega_><_Phi_><_Kappa_>"
    return saved(
        folder,
        {"a.txt": f"# CoordinateSystem: {CRS(UTM).to_wkt('WKT1_GDAL')}\n{table(PLAIN)}"},
        {"a.txt": f"CRS: {UTM}+5709\n{table(PLAIN, '#F=N X Y Z W P K')}"},
        {"a.txt": table(PLAIN, ruled), "a.prj": "+proj=utm +zone=31 +ellps=WGS84"},
        {"a.csv": table(PLAIN, "id X[m] Y[m] Z[m] omega_gon phi_gon kappa_gon").replace(" ", ";").replace(".", ",")},
    )


def camera_files(folder):
    calibration = tags(
        calibration=tags(width=4000, height=3000, k4=0.001) + deliveries.metashape_calibration(DISTORTED)
    )
    files = {
        "a.csv": deliveries.camera_table(PLAIN),
        "a.xml": calibration,
        "a.txt": deliveries.ign(PLAIN)["Camera.txt"],
    }
    return saved(folder, files | {"a.json": deliveries.odm_shots(DISTORTED)["cameras.json"]})


def metashape_rig(folder):
    content = deliveries.metashape(DISTORTED)["cameras.xml"].replace("<camera ", '<camera id="0" ', 1)
    head = tags(rotation=words(np.eye(3)), location="0 0 1", calibration='<resolution width="9" height="9"/><f>9</f>')
    rig = content.replace("</sensors>", f'<sensor id="1" master_id="0" label="head">{head}</sensor></sensors>')
    rig = rig.replace("</cameras>", '<camera sensor_id="1" master_id="0" label="b_2"/></cameras>')
    return saved(folder, {"cameras.xml": rig})


def stac_items(folder):
    outline = (
        '"geometry": {"type": "Polygon", "coordinates": [[[5.7, 52], [5.8, 52], [5.8, 52.1], [5.7, 52]]]}, "links"'
    )
    files = {
        name: item.replace('"pers:crs"', '"pers:vertical_crs": 5709, "pers:crs"').replace('"links"', outline)
        for name, item in deliveries.stac(PLAIN).items()
    }
    return saved(folder, files)


def packed_block(folder):
    with zipfile.ZipFile(folder / "block.xmlz", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("block.xml", deliveries.bentley(PLAIN)["block.xml"])
    return [folder / "block.xmlz"]


def colmap_text(folder):
    images = "".join(
        f"{number} {words(np.roll(pycolmap.Rotation3d(rotation).quat, 1), -rotation @ centre)} 1 {number}.jpg\n1 2 -1\n"
        for number, (_, rotation, centre) in enumerate(PLAIN.poses(), 1)
    )
    cameras = "1 OPENCV 4000 3000 3000 3000 2000 1500 0.01 0 0 0\n"
    return saved(
        folder, {"cameras.txt": cameras, "images.txt": images, "points3D.txt": "1 690000 5770000 0 9 9 9 0.5\n"}
    )


def colmap_binary(folder):
    model = colmap_text(folder)[0].parent
    (folder / "binary").mkdir()
    pycolmap.Reconstruction(model).write_binary(folder / "binary")
    return sorted((folder / "binary").iterdir())


def control_lists(folder):
    marks = "690000 5770000 5 10 10 a.jpg one\n690000 5770000 5 20 10 b.jpg one\n690010 5770000 NaN 9 9 a.jpg CHK-2\n"
    systems = (UTM, "WGS84 UTM 31N", "+proj=utm +zone=31 +ellps=WGS84")
    return saved(folder, *({"gcp_list.txt": f"{system}\n{marks}"} for system in systems))


def read_control(path):
    control = read_control_points(path, dict.fromkeys(("a.jpg", "b.jpg"), SIZE), ignore)
    if control.points:
        positions_on_the_map(np.array([point.position for point in control.points]), control.crs, None, path)


def photos(folder):
    exif = PIL.Image.Exif()
    exif.update({Base.Make: "DJI", Base.Model: "FC6310", Base.Orientation: 6})
    exif[IFD.Exif] = {Base.FocalLength: 8.8, Base.FocalPlaneXResolution: 40.0, Base.FocalPlaneResolutionUnit: 3}
    exif[IFD.GPSInfo] = {GPS.GPSLatitude: (52.0, 3.0, 1.0), GPS.GPSLongitude: (5.0, 1.0, 2.0), GPS.GPSAltitude: 70.0}
    values = np.random.default_rng(0).integers(0, 256, (12, 16, 3), np.uint8)
    for suffix in (".jpg", ".png", ".tif", ".webp", ".jp2", ".bmp"):
        PIL.Image.fromarray(values).save(folder / f"a{suffix}", exif=exif.tobytes())
    PIL.Image.fromarray(values[..., 0].astype(np.uint16) + 29_000).save(folder / "deep.tif")
    return sorted(folder.iterdir())


def read_picture(path):
    if photo_size(path) == (16, 12):
        read_photo(path, Camera.pinhole(16, 12, 20, 8, 6), reduction=2)


TARGETS = {
    "table": Target(tables, lambda path: read_folder(path, focal_length=16, pixel_size=4)),
    "opt": formats(".opt with .xyz", "IGN"),
    "cameras": Target(camera_files, lambda path: read_cameras(path, ignore)),
    "pix4d": formats("Pix4D"),
    "metashape": Target(metashape_rig, read_folder),
    "blocks": formats("Bentley", "Bentley with angles", "Bentley ENU", "Bentley in degrees"),
    "xmlz": Target(packed_block, read_folder),
    "opensfm": formats("OpenSfM", "OpenDroneMap", "shots.geojson"),
    "stac": Target(stac_items, read_folder),
    "colmap-text": Target(colmap_text, read_folder),
    "colmap-binary": Target(colmap_binary, read_folder),
    "control": Target(control_lists, read_control),
    "exif": Target(
        lambda folder: [path for path in photos(folder) if path.suffix in (".jpg", ".png", ".tif")],
        lambda path: read_exif(path, (16, 12)),
    ),
    "photo": Target(photos, read_picture),
}

if __name__ == "__main__":
    main(TARGETS)
