import pandas as pd
import pytest

from arcgis_route import InputError
from arcgis_route.inputs.fleet_file import Truck, read_fleet

TRUCKS = (Truck("Small", 4000, 150, 0.8, 40, None, None, None), Truck("Large", 9000, 260.5, 1.25, 45, 2, None, None))
HEAD = "name,capacity,fixed_cost,cost_per_km,cost_per_hour,available\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "fleet.csv").write_text(text, encoding)
    return read_fleet(tmp_path / "fleet.csv", None)


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "Small,4000,150,0.8,40,unlimited\nLarge,9000,260.5,1.25,45,2\nSold,1,1,1,1,0\n",
        "Our trucks\n\nTruck;Capacity (t);Fixed cost (€);Cost/km;Cost per hour;Number available\n"
        "Small;4;150 €;0,8;40;\n\nLarge;9;260,5 €;1,25;45;2\n",
        "NOME\tCAPACIDADE_KG\tCusto fixo\tcusto por km\tcusto por hora\tDisponíveis\n"
        "Small\t4000\tR$ 150\t0.8\t40\tilimitado\nLarge\t9000\t260.5\t1.25\t45\t2\n",
    ],
)
def test_files_as_people_save_them(tmp_path, text):
    fleet = read(tmp_path, text, "utf-16")
    assert (fleet.trucks, fleet.notes) == (TRUCKS, ())


def test_a_workbook_and_a_frame(tmp_path):
    frame = pd.DataFrame(TRUCKS).drop(columns=["tonnes", "height"])
    frame.to_excel(tmp_path / "fleet.xlsx", index=False)
    assert read_fleet(tmp_path / "fleet.xlsx", None).trucks == read_fleet(frame, None).trucks == TRUCKS


def test_thousands_typed_as_text_in_a_workbook_are_not_taken_for_decimals(tmp_path):
    pd.DataFrame({"capacity": 900, "fixed_cost": ["3.500", "8.000"]}).to_excel(tmp_path / "typed.xlsx", index=False)
    with pytest.raises(InputError, match=r"is fixed_cost 3\.500 a decimal"):
        read_fleet(tmp_path / "typed.xlsx", None)
    pd.DataFrame({"capacity": [3500], "cost_per_km": [1.125]}).to_excel(tmp_path / "numbers.xlsx", index=False)
    assert read_fleet(tmp_path / "numbers.xlsx", None).trucks[0].cost_per_km == 1.125


def test_units_in_cells_thousands_and_a_last_row_of_sums(tmp_path):
    fleet = read(tmp_path, 'name,capacity,height\nA,"12,000",3 m\nB,4.5 t,10 ft\nC,8.000 kg,3\nTotal,24500,\n')
    assert [(truck.capacity, truck.height) for truck in fleet.trucks] == [(12000, 3), (4500, 3.048), (8000, 3)]
    assert "row 5 looks like a row of sums, and is left out" in fleet.notes[0]


def test_a_cost_that_one_truck_lacks_is_named(tmp_path):
    fleet = read(tmp_path, HEAD + "A,5,100,,1,1\nB,6,n/a,,1,1\n")
    assert [truck.fixed_cost for truck in fleet.trucks] == [100, 0]
    assert [note.partition(", and")[0] for note in fleet.notes] == ["fleet.csv, row 3: fixed_cost is empty"]


def test_a_column_that_is_not_understood_is_named(tmp_path):
    fleet = read(tmp_path, "capacity,diesel,cost per mile\n500,3,1.609344\n")
    assert fleet.trucks == (Truck("Truck 1", 500, 0, 1, 0, None, None, None),)
    assert "not used: diesel" in fleet.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD, "a row for each type"),
        ("name,size\nA,5\n", "capacity"),
        (HEAD + "A,,1,1,1,1\n", "row 2: capacity '' must be at least"),
        (HEAD + "A,5,-1,1,1,1\n", "row 2: fixed_cost '-1'"),
        (HEAD + "A,5,NaN,1,1,1\n", "row 2: fixed_cost 'NaN'"),
        (
            HEAD + "A,5,1,1,1,1\nB,6,1,1,1,1\nTOTAL,11,2,2,2,2\nC,7,1,1,1,1\n",
            "row 4: name 'TOTAL' looks like a row of sums",
        ),
        (HEAD + "A,5,1,1,1,some\n", "or `unlimited`"),
        (HEAD + "A,5,1,1,1,1.5\n", "whole number"),
        (HEAD + "A,5,1,1,1,1\nA,6,1,1,1,1\n", "row 3: name 'A' is used twice"),
        (HEAD + "A,5,1,1,1,0\n", "no truck is available"),
        ("name,capacity (m3)\nA,12\n", "must be in kg"),
    ],
)
def test_refusals(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
