"""One small plan as clean text, and ways to write it down differently."""

import csv
import io

import openpyxl

CLEAN = {
    "machines": "machine,stage,available,blocking\nCV1,CV,2.5,yes\nÖfen,LF,,\nCC1,CC,,no\n",
    "routes": "route,step,stage,time,max_time\ncoulée,1,CV,35,\ncoulée,2,LF,20.5,\ncoulée,3,CC,30,40\n",
    "charges": "charge,cast,route,due\n007,7,coulée,1200\nNA,7,coulée,\nH3,K2,coulée,\n",
    "casts": "cast,caster,setup\n7,CC1,30\nK2,CC1,90\n",
    "transport": "from,to,time\nCV,LF,5\n",
    "settings": "setting,value\nformat,1\nwaiting_weight,0.1\ntardiness_weight,1\n",
}


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def write_folder(folder, change=lambda text: text, encoding="utf-8", **tables):
    folder.mkdir(exist_ok=True)
    for name, text in (CLEAN | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_bytes(change(text).encode(encoding))
    return folder


def edited(table, old, new):
    assert old in CLEAN[table]
    return {table: CLEAN[table].replace(old, new)}


def workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in CLEAN.items():
        sheet = book.create_sheet(name)
        for row in rows_of(text):
            sheet.append([cell or None for cell in row])
    return book
