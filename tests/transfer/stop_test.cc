#include <atomic>

#include "asset/formats/gltf/gltf.h"
#include "tests/support/matchers.h"
#include "tests/support/meshes.h"
#include "transfer/job/job.h"

namespace smoothmap::test {
namespace {

// For saved maps. It says stop from some poll on, and counts them all.
class ImpatientHost final : public TransferHost {
 public:
  explicit ImpatientHost(size_t patience) : stop_([=, this] { return ++polls > patience; }) {}

  StatusOr<FoundMatch> Match(const Both<Mesh>& /*meshes*/,
                             const v1::RefineMapRequest& /*request*/) override {
    return absl::UnimplementedError("it has no matcher");
  }
  StatusOr<Both<std::shared_ptr<MeshCache>>> Open(
      const Both<Mesh>& meshes, const v1::RefineMapRequest& /*request*/) override {
    return Both<std::shared_ptr<MeshCache>>{
        std::make_shared<LocalMeshCache>(meshes[kSource], stop_),
        std::make_shared<LocalMeshCache>(meshes[kTarget], stop_)};
  }
  const StopCheck& stop() const override { return stop_; }

  std::atomic<size_t> polls = 0;

 private:
  StopCheck stop_;
};

// A ball with UVs, colours and a chain of joints.
ModelFile RiggedBall(uint32_t joint_count) {
  Geometry ball = ToGeometry(Sphere(3));
  Attribute& uvs = ball.attributes[UvSetName(0)] = {2, {}, {}};
  ball.attributes[kVertexColours] = {3, std::vector<double>(ball.positions.size(), 0.5), {}};
  ball.skin.width = 4;
  for (uint32_t i = 0; i < ball.vertex_count(); ++i) {
    uvs.values.insert(uvs.values.end(),
                      {ball.Position(i).x() / 2 + 0.5, ball.Position(i).y() / 2 + 0.5});
    ball.skin.influences.insert(ball.skin.influences.end(),
                                {{i % joint_count, 1}, {0, 0}, {0, 0}, {0, 0}});
  }
  Scene scene;
  Skin& skin = scene.skins.emplace_back();
  for (uint32_t j = 0; j < joint_count; ++j) {
    skin.joints.push_back(scene.AddNode({}, j == 0 ? kNone : j - 1));
    skin.inverse_binds.push_back(Eigen::Affine3d::Identity());
  }
  scene.meshes.push_back(MeshOf(std::move(ball)));
  scene.AddNode({.mesh = 0, .skin = 0}, kNone);
  Notes notes;
  return {"ball.glb", std::make_shared<const std::string>(Must(FormatGlb(scene, notes))), {}};
}

v1::TransferSpec OntoItself(const std::string& out_name) {
  v1::TransferSpec spec;
  spec.set_out_name(out_name);
  for (const uint32_t vertex : Iota(Sphere(3).vertex_count()))
    spec.mutable_maps()->mutable_forward()->add_vertices(vertex);
  return spec;
}

v1::TransferSpec BakeOf(uint32_t size) {
  v1::TransferSpec spec = OntoItself("a.glb");
  spec.set_bake(true);
  spec.set_bake_size(size);
  return spec;
}

size_t PollsOf(const v1::TransferSpec& spec, const ModelFile& model) {
  ImpatientHost host(SIZE_MAX);
  Must(RunTransfer(spec, {{model, model}}, host));
  return host.polls;
}

TEST(TransferJob, PollsMoreOftenAsItsWorkGrows) {
  const ModelFile ball = RiggedBall(2);
  EXPECT_GE(PollsOf(OntoItself("a.glb"), RiggedBall(102)),
            PollsOf(OntoItself("a.glb"), ball) + 100);
  // Once a row of the picture, and once in some thousand texels.
  EXPECT_GE(PollsOf(BakeOf(512), ball), PollsOf(BakeOf(64), ball) + 448 + 100);
}

TEST(TransferJob, AStopAtAnyPollGivesNoResult) {
  const ModelFile ball = RiggedBall(5);
  v1::TransferSpec wrap = OntoItself("a.obj");
  wrap.set_wrap(true);
  v1::TransferSpec in_place;
  in_place.set_out_name("a.glb");
  in_place.set_in_place(true);
  v1::TransferSpec clips = OntoItself("a.glb");
  clips.add_carry(v1::CARRIED_ANIMATIONS);
  for (const v1::TransferSpec& spec : {OntoItself("a.glb"), wrap, BakeOf(32), in_place, clips}) {
    const size_t polls = PollsOf(spec, ball);
    // Each of the last few, and a sample of the many before them.
    for (size_t patience = 0; patience < polls;
         patience += (patience + 12 < polls) ? 1 + (polls - patience) / 3 : 1) {
      ImpatientHost host(patience);
      const Status status = RunTransfer(spec, {{ball, ball}}, host).status();
      ASSERT_TRUE(absl::IsCancelled(status)) << patience << " of " << polls << ": " << status;
    }
  }
}

}  // namespace
}  // namespace smoothmap::test
