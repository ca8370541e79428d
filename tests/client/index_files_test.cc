
#include "asset/tables/index_files.h"
#include "client/tables/pair_list.h"
#include "tests/support/local_core.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"

namespace smoothmap::test {
namespace {

StatusOr<Landmarks> Parsed(std::string_view text, const IndexContext& context) {
  Notes notes;
  return ParseLandmarks(text, context, notes);
}

StatusOr<std::vector<ListedPair>> ListOf(std::string_view text) {
  Notes notes;
  return ParsePairList(text, notes);
}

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
        "source,target,note\n0,11,tip of nose\n3,2,\n7,5,ok\n", "tgt_idx;src_idx\n11;0\n2;3\n5;7\n",
        "# target source\n11 0\n2 3\n5 7\n", "scan,source\n11,0\n2,3\n5,7\n",
        "Target vertex Source vertex\n11 0\n2 3\n5 7\n",
        "tip of nose,0,11\nleft hand,3,2\nfoot,7,5\n",
        "sep=;\nMonday\n;note;To;From\n;\"two\nlines\";11;0\n;#N/A;2;3\n;;5;7\n",
        "name source target\nleft hand 0 11\nb 3 2 # ok\nc 7 5\n",
        "Landmarks of the cube\nTarget Source\n11 0\n2 3\n5 7\n"}) {
    EXPECT_EQ(Must(Parsed(text, from_zero)).pairs, expected) << text;
  }
  EXPECT_EQ(Must(Parsed("1 12\n4 3\n8 6\n", from_one)).pairs, expected);
  std::string positions;
  for (const auto& [a, b] : expected) {
    const Vec3 p = PositionIn(source, a) + Vec3(0.01, 0, -0.02);
    const Vec3 q = 1.05 * PositionIn(target, b);
    positions += fmt::format("{} {} {} {} {} {}\n", p[0], p[1], p[2], q[0], q[1], q[2]);
  }
  EXPECT_EQ(Must(Parsed(positions, from_zero)).pairs, expected);
}

TEST_F(IndexFiles, BadLandmarksNameTheirLine) {
  EXPECT_TRUE(
      Refused(Parsed("1 1\n\n8 2\n3 3\n", from_zero), {"line 3", "index 8", "--one-based"}));
  EXPECT_TRUE(Refused(Parsed("0 1\n2 2\n3 3\n", from_one), {"line 1", "0-based"}));
  EXPECT_TRUE(Refused(Parsed("0 1\n2 -1\n3 3\n", from_zero), {"line 2", "index -1"}));
  EXPECT_TRUE(Refused(Parsed("0 1\n2 2.5\n3 3\n", from_zero), {"line 2", "2.5"}));
  EXPECT_TRUE(Refused(Parsed("O 1\n2 2\n3 3\n4 4\n", from_zero), {"line 1", "\"O\""}));
  EXPECT_TRUE(Refused(Parsed("0 1\n2\n3 3\n", from_zero), {"line 2", "1 values"}));
  EXPECT_TRUE(Refused(Parsed("0 1\n2 2\n3 1\n", from_zero), {"line 3", "repeats line 1"}));
  EXPECT_TRUE(Refused(Parsed("100 0 0 1 0 0\n", from_zero), {"line 1", "units"}));
  EXPECT_TRUE(Refused(Parsed("# nothing\n", from_zero), {"no numbers"}));
}

TEST_F(IndexFiles, PositionsFollowTheirHeaderInAnyOrder) {
  const std::vector<VertexPair> expected = {{0, 11}, {3, 2}, {7, 5}};
  for (const auto& [header, order] : std::vector<std::pair<std::string, std::vector<int>>>{
           {"tx,ty,tz,sx,sy,sz", {3, 4, 5, 0, 1, 2}},
           {"Source Z,Target Z,Source Y,Target Y,Source X,Target X", {2, 5, 1, 4, 0, 3}},
           {"x2,y2,z2,x1,z1,y1", {3, 4, 5, 0, 2, 1}},
           {"# source target", {0, 1, 2, 3, 4, 5}},
           {"# target source", {3, 4, 5, 0, 1, 2}},
           {"source to target", {0, 1, 2, 3, 4, 5}},
           {"z,y,x,z,y,x", {2, 1, 0, 5, 4, 3}}}) {
    std::string text = header;
    for (const auto& [a, b] : expected) {
      for (const int column : order) {
        text += fmt::format(
            "{}{}", column == order[0] ? "\n" : ",",
            column < 3 ? PositionIn(source, a)[column] : PositionIn(target, b)[column - 3]);
      }
    }
    EXPECT_EQ(Must(Parsed(text, from_zero)).pairs, expected) << header;
  }
}

TEST_F(IndexFiles, NamesAreKeptInUtf8AndTwoPointsAtOneVertexStayTwo) {
  const Landmarks landmarks =
      Must(Parsed("name,sx,sy,sz,tx,ty,tz\nF\xfc\xdf"
                  "e,0,0,0,0,0,0\n#2,0.1,0,0,1,0,0\n,1,1,1,1,1,1\n",
                  {{&source, &source}, 0}));
  EXPECT_THAT(landmarks.names, ElementsAre("Füße", "#2", ""));
  EXPECT_THAT(landmarks.pairs, ElementsAre(VertexPair{0, 0}, VertexPair{1, 1}, VertexPair{7, 7}));
}

TEST_F(IndexFiles, ASpreadsheetsErrorIsNeverAComment) {
  for (const std::string error : {"#DIV/0!", "#N/A", "#WERT!", "#¡REF!", "Err:502"}) {
    for (const std::string& row : {error + ",4", "4," + error, fmt::format("{0},{0}", error),
                                   fmt::format("\"{}\",4", error)}) {
      EXPECT_TRUE(Refused(Parsed("0,1\n" + row + "\n2,2\n3,3\n", from_zero), {"line 2", error}))
          << row;
      EXPECT_TRUE(Refused(Parsed("source,target\n" + row + "\n0,1\n2,2\n3,3\n", from_zero),
                          {"line 2", error}))
          << row;
    }
    EXPECT_TRUE(Refused(ParseVts(error + "\n1\n", from_zero, kSource), {"line 1", error}));
    EXPECT_TRUE(Refused(ParseMap("1\n" + error + "\n", from_zero, kSource), {"line 2", error}));
    EXPECT_TRUE(Refused(ListOf(error + ",b.obj\na.obj,b.obj\n"), {"line 1", error}));
  }
  EXPECT_TRUE(Refused(Parsed("0,1\n#ДЕЛ/0!,4\n2,2\n3,3\n", from_zero), {"line 2"}));
  EXPECT_EQ(Must(Parsed("#####\n#TODO! later\n0,1\n#4,4\n2,2\n3,3\n", from_zero)).pairs.size(), 3);
}

TEST_F(IndexFiles, AMapFollowsItsHeader) {
  std::string rows;
  std::string points;
  for (int i = 7; i >= 0; --i) {
    rows += fmt::format("ok,{},{}\n", i + 1, i);
    points += "0.5,19,0.125,0.375\n";
  }
  EXPECT_THAT(Must(ParseMap("note,target,source\n" + rows, from_zero, kSource)).vertices,
              ElementsAre(1, 2, 3, 4, 5, 6, 7, 8));
  EXPECT_THAT(Must(ParseMap("w2,face,w0,w1\n" + points, from_zero, kSource)).points[0].weights,
              ElementsAre(0.125, 0.375, 0.5));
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
  const auto plain = Must(ListOf("# pairs\nmy a.obj\tb.ply\t-\tout.txt\r\n\ns a b l t\n"));
  EXPECT_EQ(plain[0].source, "my a.obj");
  EXPECT_EQ(plain[0].landmarks, "");
  EXPECT_EQ(plain[0].out, "out.txt");
  EXPECT_EQ(plain[1].truth, "t");
  EXPECT_EQ(plain[1].line, 4);
  EXPECT_EQ(Must(ListOf("Target,Source\nb,\"a, \"\"old\"\".obj\"\n"))[0].source, "a, \"old\".obj");
  EXPECT_TRUE(Refused(ListOf("\"\n"), {"line 1"}));
  EXPECT_TRUE(Refused(ListOf("a b\nc\n"), {"line 2", "target"}));
  EXPECT_TRUE(Refused(ListOf("source target landmark\n"), {"line 1", "\"landmark\""}));
}

TEST_F(IndexFiles, AMaskIsVertexNumbersOrAFlagForEachVertex) {
  EXPECT_THAT(Must(ParseMask("vertex\n3\n12\n", from_one, kTarget)), ElementsAre(2, 11));
  EXPECT_THAT(Must(ParseMask("0\n1\n", from_zero, kSource)), ElementsAre(0, 1));
  EXPECT_THAT(Must(ParseMask("0\n1\n0\n0\n0\n0\n0\n1\n", from_one, kSource)), ElementsAre(1, 7));
  EXPECT_TRUE(Refused(ParseMask("0\n1\n0\n", from_zero, kSource), {"3 zeros and ones", "8"}));
  EXPECT_TRUE(Refused(ParseMask("2\n8\n", from_zero, kSource), {"line 2"}));
  EXPECT_TRUE(Refused(ParseMask("2 3\n", from_zero, kSource), {"line 1", "2 values"}));
}

TEST(PairList, PassesOverTitlesAndSpareColumnsAndReadsWindows1252) {
  for (const char* text : {"sep=;\nMonday scans\nsource;target;out\na.obj;b.obj;Bär\n",
                           "Monday scans\n\na.obj,b.obj,-,Bär\n",
                           "From source to target\nnote,source,target,out,who\n\"take "
                           "2;\nagain\",a.obj,b.obj,Bär,me, myself\n",
                           "source;target;out\r\na.obj;b.obj;B\xe4r\r\n"}) {
    EXPECT_THAT(Must(ListOf(text)),
                ElementsAre(testing::FieldsAre(testing::_, "", "a.obj", "b.obj", "", "", "Bär")))
        << text;
  }
  EXPECT_EQ(Must(ListOf("a.obj,b.obj,-,Bär\n# \xff\n"))[0].out, "Bär");
  EXPECT_TRUE(Refused(ListOf("a.obj,b.obj,-,\xec\xe5\xe4\xe2\xe5\xe4\xfc\n"), {"line 1", "UTF-8"}));
  EXPECT_EQ(Must(ListOf("source,target,outfit\na.obj,b.obj,red\n"))[0].out, "");
  EXPECT_TRUE(Refused(ListOf("source,target,output\n"), {"\"output\"", "\"out\""}));
  EXPECT_TRUE(Refused(ListOf("source,target,ladnmarks\n"), {"\"ladnmarks\"", "\"landmarks\""}));
}

}  // namespace
}  // namespace smoothmap::test
