// The cache of components: bytes to bytes, bounded in size, and safe for any number of threads.
//
// Keys are compared in full, so a count is exact and not just very probable. Entries are written end to end
// into a young generation. When that is full it becomes the old one, whose entries are lost unless they are
// used before the next change. That comes close to dropping the least recently used, and frees nothing one by
// one.
#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "base/basics.hpp"

namespace kc {

class Cache {
 public:
  explicit Cache(size_t max_bytes) : max_generation_bytes_(max_bytes / kShards / 2) {}

  static uint64_t hash_of(std::string_view key);

  bool find(std::string_view key, uint64_t hash, std::string& value);
  void insert(std::string_view key, uint64_t hash, std::string_view value);

 private:
  static constexpr size_t kShards = 64;  // each with a lock of its own, so that threads seldom meet

  class Generation {
   public:
    size_t bytes() const { return stored_bytes_ + slots_.size() * sizeof(Slot); }
    bool find(std::string_view key, uint64_t hash, std::string& value) const;
    void insert(std::string_view key, uint64_t hash, std::string_view value);

   private:
    struct Slot {
      uint64_t hash = 0;
      const char* entry = nullptr;  // the two lengths, the key and the value
    };

    char* allocate(size_t bytes);
    void place(Slot slot);

    std::vector<Slot> slots_;  // open addressing
    size_t entries_ = 0;
    std::vector<std::unique_ptr<char[]>> blocks_;
    char* free_ = nullptr;  // in the last block
    size_t free_bytes_ = 0;
    size_t stored_bytes_ = 0;
  };

  struct Shard {
    std::mutex mutex;
    Generation young;
    Generation old;
  };

  Shard& shard_of(uint64_t hash) { return shards_[(hash >> 48) % kShards]; }  // the low bits choose the slot
  void insert(Shard& shard, std::string_view key, uint64_t hash, std::string_view value) const;

  size_t max_generation_bytes_;
  std::array<Shard, kShards> shards_;
};

}  // namespace kc
