#include "asset/tables/picked_points.h"
#include "smoothmap/mesh_file.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "tests/support/samples.h"

namespace smoothmap::test {
namespace {

// The samples have "heel" at vertex 0 of the box, "right hand" at 3 and "crown" at 6.
class Points : public testing::Test {
 protected:
  StatusOr<Landmarks> Paired(const std::string& source, const std::string& target) {
    SM_ASSIGN_OR_RETURN(const auto first, ParsePoints(source, context, kSource, notes));
    SM_ASSIGN_OR_RETURN(const auto second, ParsePoints(target, context, kTarget, notes));
    return PairPoints({first, second}, {"a", "b"}, notes);
  }

  const Mesh box = Must(ReadMesh(SamplePath("box.off")));
  const IndexContext context{{&box, &box}, 0};
  const std::string table = Sample("points.csv");
  const std::vector<VertexPair> same = {{0, 0}, {3, 3}, {6, 6}};
  Notes notes;
};

TEST_F(Points, EveryPickersFileGivesTheSameVertices) {
  for (
      const std::string& text : std::vector<std::string>{
          Sample("meshlab.pp"), Sample("slicer.mrk.json"), Sample("wrap.json"),
          R"({"crown": {"x": -0.25, "y": 2, "z": 0.5}, "heel": [0, 0.9, 0.1], "right hand": [0, 0, 0]})",
          "Crown -0.25 2 0.5\nheel -0.25 0 0\nright_hand 1.25 2 0\n",
          std::string("My picks\nZ (mm);Label;Y (mm);X (mm);note\n") +
              "0;right hand;2;1.25;ok, I think\n0.5;crown;2;-0.25\n0;heel;0;-0.25\n",
          "-0.25 0 0\n1.25 2 0\n-0.25 2 0.5\n", "name,vertex\ncrown,6\nheel,0\nright hand,3\n",
          std::string("# CoordinateSystem = RAS\n# columns = id,x,y,z,label,desc\n") +
              "1,0.25,-2,0.5,crown,,2,0\n2,0.25,0,0,heel,,2,0\n3,-1.25,-2,0,right hand,,2,0\n"}) {
    const StatusOr<Landmarks> landmarks = Paired(table, text);
    ASSERT_TRUE(landmarks.ok()) << landmarks.status() << text;
    EXPECT_EQ(landmarks->pairs, same) << text;
    EXPECT_THAT(landmarks->names, ElementsAre("heel", "right hand", "crown"));
  }
}

TEST_F(Points, OneWithoutAPartnerIsNamedAndFilesWithoutCommonNamesGoByOrder) {
  EXPECT_EQ(Must(Paired(table + "navel,1.25,0,0\n", table)).pairs, same);
  EXPECT_THAT(Must(Paired(table, "F-1 1\nF-2 2\nF-3 4\n")).pairs,
              ElementsAre(VertexPair{0, 1}, VertexPair{3, 2}, VertexPair{6, 4}));
  EXPECT_THAT(notes.lines(), ElementsAre(HasSubstr("\"navel\""), HasSubstr("by order")));
}

TEST_F(Points, FaultsNameThePoint) {
  EXPECT_TRUE(Refused(Paired(table, "0\n1\n2\n3\n"), {"no name in common", "3 and 4"}));
  EXPECT_TRUE(
      Refused(Paired(table + "heel,1.25,0,0\n", table), {"line 5", "\"heel\"", "repeats line 2"}));
  EXPECT_TRUE(Refused(Paired(table, Replaced(table, "1.25", "125")),
                      {"line 3", "\"right hand\"", "units"}));
  EXPECT_TRUE(Refused(Paired(table, Replaced(table, "1.25", "#REF!")), {"line 3", "#REF!"}));
  EXPECT_TRUE(Refused(Paired(table, Replaced(table, "-0.25,0,0", ",,")), {"line 2", "empty"}));
  EXPECT_TRUE(
      Refused(Paired(table, "tip of the heel,0,0,O\na,1,2,0\nb,0,2,0\n"), {"line 1", "\"O\""}));
  EXPECT_TRUE(Refused(Paired(table, "[[12, 0.5, 0.5]]"), {"point 1", "below 12"}));
  EXPECT_TRUE(Refused(Paired(table, Replaced(Sample("meshlab.pp"), "1.25", "1,25")),
                      {"point 2", "\"1,25\""}));
  EXPECT_TRUE(Refused(Paired(table, "<PickedPoints>\n<point"), {"line 2", "XML"}));
}

}  // namespace
}  // namespace smoothmap::test
