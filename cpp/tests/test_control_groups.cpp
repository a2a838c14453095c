#include <filesystem>
#include <fstream>
#include <random>

#include "check.hpp"
#include "platform/control_groups.hpp"

namespace {

namespace fs = std::filesystem;

// A made-up machine with 1,024,000 bytes free.
class Tree {
 public:
  Tree(const char* groups, const char* mounts) {
    write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    1000 kB\n");
    write("proc/self/cgroup", groups);
    write("proc/self/mountinfo", mounts);
  }
  ~Tree() { fs::remove_all(root_); }

  void write(const std::string& path, const char* text) const {
    fs::create_directories((root_ / path).parent_path());
    std::ofstream(root_ / path) << text;
  }
  double available() const { return trigquad::detail::platform::room_by_files(root_.string(), 0); }

 private:
  fs::path root_ =
      fs::temp_directory_path() / ("trigquad-tree-" + std::to_string(std::random_device()()));
};

}  // namespace

TEST(base, the_tightest_group_of_version_2_counts) {
  const Tree tree("0::/slurm/job_7/step_0\n",
                  "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                  "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  const std::string job = "sys/fs/cgroup/slurm/job_7/";
  tree.write(job + "step_0/memory.max", "max\n");
  tree.write("sys/fs/cgroup/slurm/job_8/memory.max", "1\n");
  CHECK(tree.available() == 1024000);
  tree.write(job + "step_0/memory.max", "8000\n");
  tree.write(job + "step_0/memory.current", "1000\n");
  CHECK(tree.available() == 7000);
  // Other steps of the job use memory too. Shared memory counts as a file, but cannot be dropped.
  tree.write(job + "memory.max", "9000\n");
  tree.write(job + "memory.current", "8500\n");
  tree.write(job + "memory.stat",
             "file 5000\nshmem 2000\ninactive_file 1000\nactive_file 2000\nslab_reclaimable 30\n");
  CHECK(tree.available() == 3530);
  tree.write("sys/fs/cgroup/slurm/memory.max", "0\n");
  CHECK(tree.available() == 0);
}

TEST(base, version_1_is_found_beside_other_controllers) {
  const Tree tree("5:cpu,cpuacct:/other\n4:memory,pids:/user/7\n0::/\n",
                  "31 22 0:27 / /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                  "32 22 0:28 / /cg/memory rw - cgroup cgroup rw,memory,pids\n"
                  "33 22 0:29 / /cg/unified rw - cgroup2 cgroup2 rw\n");
  tree.write("cg/cpu/user/7/memory.limit_in_bytes", "1\n");
  tree.write("cg/memory/user/7/memory.limit_in_bytes", "9223372036854771712\n");
  tree.write("cg/memory/user/memory.limit_in_bytes", "9000\n");
  tree.write("cg/memory/user/memory.usage_in_bytes", "8000\n");
  tree.write("cg/memory/user/memory.stat",
             "inactive_file 1\ntotal_inactive_file 500\ntotal_active_file 200\n");
  CHECK(tree.available() == 1700);
}

TEST(base, a_container_sees_part_of_the_hierarchy) {
  const Tree tree("4:memory:/docker/abc/inner\n",
                  "32 22 0:28 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n");
  tree.write("sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 6000\n");
  tree.write("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n");
  CHECK(tree.available() == 5000);
  tree.write("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "4000\n");
  CHECK(tree.available() == 4000);
}
