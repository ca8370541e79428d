
#include "client/io/index_files.h"
#include "client/io/pair_list.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

class IndexFiles : public testing::Test {
 protected:
  const Mesh source = Cube();     // 8 vertices
  const Mesh target = Sphere(0);  // 12 vertices, 20 triangles
  const IndexContext from_zero{{&source, &target}, 0};
  const IndexContext from_one{{&source, &target}, 1};
};

TEST_F(IndexFiles, LandmarksReadAlikeHoweverTheyAreTyped) {
  const std::vector<VertexPair> expected = {{0, 11}, {3, 2}, {7, 5}};
  for (const char* text :
       {"0 11\n3 2\n7 5", "\xef\xbb\xbfsource,target\r\n0,11\r\n3,2\r\n7,5\r\n,\r\n",
        "# picked\n\n0\t11 # nose\n3;2\n\"7\",\"5\"\n", "0.0e+00 1.1e+01\n3.0 +2\n7 5\n",
        "name,target,source\nnose,11,0\nhand,2,3\nfoot,5,7\n", "source to target\n0 11\n3 2\n7 5\n",
        "source,target,note\n0,11,tip of nose\n3,2,\n7,5,ok\n",
        "Landmarks of the cube\nTarget Source\n11 0\n2 3\n5 7\n"}) {
    EXPECT_EQ(Must(ParseLandmarks(text, from_zero)), expected) << text;
  }
  EXPECT_EQ(Must(ParseLandmarks("1 12\n4 3\n8 6\n", from_one)), expected);
  std::string positions;
  for (const auto& [a, b] : expected) {
    const Vec3 p = PositionIn(source, a) + Vec3(0.01, 0, -0.02);
    const Vec3 q = 1.05 * PositionIn(target, b);
    positions += fmt::format("{} {} {} {} {} {}\n", p[0], p[1], p[2], q[0], q[1], q[2]);
  }
  EXPECT_EQ(Must(ParseLandmarks(positions, from_zero)), expected);
}

TEST_F(IndexFiles, BadLandmarksNameTheirLine) {
  EXPECT_TRUE(Refused(ParseLandmarks("1 1\n\n8 2\n3 3\n", from_zero),
                      {"line 3", "index 8", "--one-based"}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2 2\n3 3\n", from_one), {"line 1", "0-based"}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2 -1\n3 3\n", from_zero), {"line 2", "index -1"}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2 2.5\n3 3\n", from_zero), {"line 2", "2.5"}));
  EXPECT_TRUE(Refused(ParseLandmarks("O 1\n2 2\n3 3\n4 4\n", from_zero), {"line 1", "\"O\""}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2\n3 3\n", from_zero), {"line 2", "1 values"}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2 2\n3 1\n", from_zero), {"line 3", "repeats line 1"}));
  EXPECT_TRUE(Refused(ParseLandmarks("0 1\n2 2\n", from_zero), {"2 pairs", "at least 3"}));
  EXPECT_TRUE(Refused(ParseLandmarks("100 0 0 1 0 0\n", from_zero), {"line 1", "units"}));
  EXPECT_TRUE(Refused(ParseLandmarks("# nothing\n", from_zero), {"no numbers"}));
}

TEST_F(IndexFiles, MapsReadBackExactlyInEitherBase) {
  const PointMap plain{{11, 0, 3, 3, 4, 5, 6, 7}, {}};
  const PointMap precise{{}, std::vector<FacePoint>(8, {19, {1.0F / 3, 0, 2.0F / 3}})};
  EXPECT_EQ(FormatMap(plain, 0), "11\n0\n3\n3\n4\n5\n6\n7\n");
  for (const IndexContext& context : {from_zero, from_one}) {
    EXPECT_EQ(Must(ParseMap(FormatMap(plain, context.base), context, kSource)).vertices,
              plain.vertices);
    const FacePoint point =
        Must(ParseMap(FormatMap(precise, context.base), context, kSource)).points[7];
    EXPECT_EQ(point.face, 19);
    EXPECT_EQ(point.weights, precise.points[7].weights);
  }
  EXPECT_TRUE(
      Refused(ParseMap(FormatMap(plain, 0), from_zero, kTarget), {"8 entries", "12", "reversed"}));
  EXPECT_TRUE(Refused(ParseMap("# smoothmap precise map, version 2\n", from_zero, kSource),
                      {"version 1 only"}));
  EXPECT_TRUE(Refused(
      ParseMap(FormatMap({{}, std::vector<FacePoint>(8, {0, {1, 1, 0}})}, 0), from_zero, kSource),
      {"line 2", "sum to 1"}));
  EXPECT_THAT(Must(ParseVts("12\n1\n", from_zero, kTarget)), ElementsAre(11, 0));
}

TEST(PairList, TakesColumnsByCountOrByName) {
  const auto plain = Must(ParsePairList("# pairs\nmy a.obj\tb.ply\t-\tout.txt\r\n\ns a b l t\n"));
  EXPECT_EQ(plain[0].source, "my a.obj");
  EXPECT_EQ(plain[0].landmarks, "");
  EXPECT_EQ(plain[0].out, "out.txt");
  EXPECT_EQ(plain[1].truth, "t");
  EXPECT_EQ(plain[1].line, 4);
  EXPECT_EQ(Must(ParsePairList("Target,Source\nb,\"a, \"\"old\"\".obj\"\n"))[0].source,
            "a, \"old\".obj");
  EXPECT_TRUE(Refused(ParsePairList("a b\nc\n"), {"line 2", "target"}));
  EXPECT_TRUE(Refused(ParsePairList("source target landmark\n"), {"line 1", "\"landmark\""}));
}

}  // namespace
}  // namespace smoothmap::test
