#include <hiredis/hiredis.h>

#include <stdexcept>
#include <vector>

#include "store.hpp"

namespace {

class RedisStore final : public KeyValueStore {
 public:
  RedisStore(std::uint16_t port, const std::string& password)
      : connection_(redisConnect("127.0.0.1", port), &redisFree) {
    if (!connection_ || connection_->err != 0)
      throw std::runtime_error(connection_ ? connection_->errstr : "out of memory");
    call({"AUTH", password});
  }

  void put(const std::string& key, const std::string& value) override { call({"SET", key, value}); }
  bool put_if_absent(const std::string& key, const std::string& value) override {
    return call({"SETNX", key, value})->integer == 1;
  }
  bool erase(const std::string& key) override { return call({"DEL", key})->integer == 1; }
  std::string increment(const std::string& key) override { return std::to_string(call({"INCR", key})->integer); }
  std::size_t size() override { return static_cast<std::size_t>(call({"DBSIZE"})->integer); }
  void clear() override { call({"FLUSHDB"}); }

  std::optional<std::string> get(const std::string& key) override {
    const Reply reply = call({"GET", key});
    if (reply->type == REDIS_REPLY_NIL) return std::nullopt;
    return text_of(reply);
  }

  std::string slice(const std::string& key, std::size_t offset, std::size_t length) override {
    return text_of(call({"GETRANGE", key, std::to_string(offset), std::to_string(offset + length - 1)}));
  }

  std::string version() override { return text_of(call({"INFO", "server"})); }

 private:
  using Reply = std::unique_ptr<redisReply, void (*)(void*)>;

  static std::string text_of(const Reply& reply) { return {reply->str, reply->len}; }

  Reply call(const std::vector<std::string>& words) {
    std::vector<const char*> starts;
    std::vector<std::size_t> sizes;
    for (const std::string& word : words) {
      starts.push_back(word.data());
      sizes.push_back(word.size());
    }
    Reply reply(static_cast<redisReply*>(
                    redisCommandArgv(connection_.get(), static_cast<int>(words.size()), starts.data(), sizes.data())),
                &freeReplyObject);
    if (!reply) throw std::runtime_error(connection_->errstr);
    if (reply->type == REDIS_REPLY_ERROR) throw std::runtime_error(reply->str);
    return reply;
  }

  std::unique_ptr<redisContext, void (*)(redisContext*)> connection_;
};

}  // namespace

std::unique_ptr<KeyValueStore> connect_to_redis(std::uint16_t port, const std::string& password) {
  return std::make_unique<RedisStore>(port, password);
}
