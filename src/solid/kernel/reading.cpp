// A STEP or IGES file to one shape in millimetres. OpenCASCADE reads on past damage, so the signs of it are sought
// here.
#include <fmt/core.h>

#include <BRepBuilderAPI_Transform.hxx>
#include <BRep_Tool.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESToBRep.hxx>
#include <Interface_Check.hxx>
#include <Interface_CheckIterator.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <STEPControl_Reader.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>

#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "solid/kernel/shapes.hpp"

namespace tapecam::solid {
namespace {

struct Translation {
    TopoDS_Shape shape{};
    std::string unit{};  ///< as the file names it
};

[[noreturn]] void reject_model(const std::string& path, const std::string& cause) {
    throw Error({path}, cause, "Export the model again");
}

bool is_all_closed_bodies(const TopoDS_Shape& shape) {
    const std::vector<TopoDS_Shape> shells = parts_of(shape, TopAbs_SHELL);
    return !shells.empty() && !TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID).More() &&
           std::ranges::all_of(shells, [](const TopoDS_Shape& shell) { return BRep_Tool::IsClosed(shell); });
}

/// Whether an item of the file stands for some of the part's skin, as a stray curve or a note does not.
bool is_part_of_a_face(const Handle(Standard_Transient) & item) {
    if (const auto iges = Handle(IGESData_IGESEntity)::DownCast(item); !iges.IsNull())
        return IGESToBRep::IsTopoSurface(iges) || IGESToBRep::IsBRepEntity(iges);
    return item->IsKind("StepGeom_Surface") || item->IsKind("StepShape_TopologicalRepresentationItem") ||
           item->IsKind("StepShape_SolidModel");
}

/// The label of a STEP body or face of which the translator made nothing, with or without complaint; or empty.
std::string first_lost_item(const XSControl_Reader& reader) {
    const Handle(Interface_InterfaceModel) model = reader.Model();
    const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    const Interface_Graph& graph = reader.WS()->Graph();
    for (int number = 1; number <= model->NbEntities(); ++number) {
        const Handle(Standard_Transient) item = model->Value(number);
        if (!item->IsKind("StepShape_ManifoldSolidBrep") && !item->IsKind("StepShape_FaceSurface")) continue;
        if (graph.Sharings(item).NbEntities() > 0 && TransferBRep::ShapeResult(process, item).IsNull())
            return model->StringLabel(item)->ToCString();
    }
    return "";
}

TopoDS_Shape translated(XSControl_Reader& reader, const Source& source, Findings& findings) {
    reader.TransferRoots();
    TopoDS_Shape shape = reader.OneShape();
    const std::string lost = shape.IsNull() ? "" : first_lost_item(reader);
    const bool refuses_gaps = !source.allow_gaps && !shape.IsNull() && (!lost.empty() || !is_all_closed_bodies(shape));
    const Interface_CheckIterator faults = reader.WS()->TransferReader()->TransientProcess()->CheckList(true);
    std::size_t count = 0;
    std::string first;
    for (faults.Start(); faults.More(); faults.Next()) {
        const Interface_Check& fault = *faults.Value();
        if (!fault.HasFailed() || !fault.HasEntity()) continue;
        const std::string label = reader.Model()->StringLabel(fault.Entity())->ToCString();
        const std::string cause = excerpt(trimmed(fault.CFail(1)));
        if (refuses_gaps && is_part_of_a_face(fault.Entity()))
            throw Error({source.path, label},
                        fmt::format("a face cannot be read ({}), and a cutter would fall through the gap", cause),
                        "Repair the model, or export it as STL");
        if (++count == 1) first = fmt::format("{} ({})", label, cause);
    }
    if (count > 0)
        findings.push_back(caution(Code::damaged_file, source.path,
                                   fmt::format("{} could not be read as written, first {}; look for missing faces",
                                               counted(count, "item"), first)));
    else if (!lost.empty())
        findings.push_back(
            caution(Code::damaged_file, source.path,
                    "the face or body " + lost + " is not in the shape that was read; look for what is missing"));
    return shape;
}

/// Many exporters leave a broken colour or note. Damage to the shape itself leaves a body open.
void judge_damage(const Interface_Check& syntax, const TopoDS_Shape& shape, const std::string& path,
                  Findings& findings) {
    if (!syntax.HasFailed()) return;
    const std::string_view first = syntax.CFail(1);
    const std::string cause = fmt::format("the STEP file is damaged: {}", trimmed(first.substr(0, first.find('\n'))));
    if (shape.IsNull() || !is_all_closed_bodies(shape)) reject_model(path, cause);
    findings.push_back(
        caution(Code::damaged_file, path,
                fmt::format("{}. The bodies that were read are closed; make sure that none is missing", cause)));
}

Translation read_step(const Source& source, Findings& findings) {
    const std::string& path = source.path;
    std::string text = decoded_text(read_file(source.seekable_path));
    if (text.rfind("END-ISO-10303-21") == std::string::npos)
        reject_model(path, "the STEP file is cut short, or is not STEP: it does not end with END-ISO-10303-21");
    std::istringstream stream(std::move(text));
    STEPControl_Reader reader;
    if (reader.ReadStream(path.c_str(), stream) != IFSelect_RetDone)
        reject_model(path, "the STEP file cannot be parsed");
    TColStd_SequenceOfAsciiString lengths;
    TColStd_SequenceOfAsciiString angles;
    TColStd_SequenceOfAsciiString solid_angles;
    const TopoDS_Shape shape = translated(reader, source, findings);
    judge_damage(*reader.Model()->GlobalCheck(), shape, path, findings);
    reader.FileUnits(lengths, angles, solid_angles);
    return {shape, lengths.IsEmpty() ? "" : lengths.First().ToCString()};
}

/// The last record is the only one with T in column 73.
bool ends_as_iges(const std::string& bytes) {
    constexpr std::size_t from_the_end = 8;
    std::string_view text = trimmed(bytes);
    while (!text.empty() && (text.back() < '0' || text.back() > '9')) text.remove_suffix(1);
    return text.size() > from_the_end && text[text.size() - from_the_end] == 'T';
}

Translation read_iges(const Source& source, Findings& findings) {
    const std::string& path = source.path;
    if (!ends_as_iges(read_file(source.seekable_path)))
        reject_model(path, "the IGES file is cut short, or is not IGES: it has no terminate record");
    IGESControl_Reader reader;
    reader.SetReadVisible(true);
    if (reader.ReadFile(source.seekable_path.c_str()) != IFSelect_RetDone)
        reject_model(path, "the IGES file cannot be parsed");
    // The unit's flag, from 1; 3 leaves it to the unit's name.
    static constexpr std::array<std::string_view, 11> flagged{"in", "mm",  "",   "ft", "mile",     "m",
                                                              "km", "mil", "um", "cm", "microinch"};
    const IGESData_GlobalSection global = reader.IGESModel()->GlobalSection();
    const auto flag = static_cast<std::size_t>(global.UnitFlag() - 1);
    std::string unit(flag < flagged.size() ? flagged[flag] : "");
    if (unit.empty() && !global.UnitName().IsNull()) unit = global.UnitName()->ToCString();
    return {translated(reader, source, findings), unit};
}

}  // namespace

Body read_body(const Source& source, Findings& findings) {
    const std::string& path = source.path;
    const Translation read = source.format == Format::step ? read_step(source, findings) : read_iges(source, findings);
    if (read.shape.IsNull() || parts_of(read.shape, TopAbs_FACE).empty())
        throw Error({path}, "the model has no faces", "Export solids or surfaces; for curves, export DXF");
    const std::optional<LengthUnit> declared = read.unit.empty() ? LengthUnit{} : find_unit(read.unit);
    if (read.unit.empty() && !source.units)
        findings.push_back(
            caution(Code::units, path, "the file declares no unit, so it is read in mm; --units gives another"));
    if (source.units && !declared)
        throw Error({path, "--units"}, "the file's unit " + excerpt(read.unit) + " cannot be replaced",
                    "Leave the option out");

    Body body{read.shape, source.units ? std::string(source.units->name)
                          : declared   ? std::string(declared->name)
                                       : excerpt(read.unit)};
    const double scale = source.units ? source.units->millimetres / declared->millimetres : 1;
    if (scale == 1 && source.axes == Source{}.axes) return body;
    const Vec3 x = source.axes[0] * scale;
    const Vec3 y = source.axes[1] * scale;
    const Vec3 z = source.axes[2] * scale;
    gp_Trsf placing;
    placing.SetValues(x.x, y.x, z.x, 0, x.y, y.y, z.y, 0, x.z, y.z, z.z, 0);
    body.shape = BRepBuilderAPI_Transform(read.shape, placing, true).Shape();
    return body;
}

}  // namespace tapecam::solid
