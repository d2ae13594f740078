// A plugin for clang-tidy 19 that keeps its checks out of system headers.
//
// clang-tidy runs every check on every declaration of the standard library, and then drops what it found there. That is
// most of the time that the checks take. The static analyser does not use the narrowed scope, and sees all code.
#include <clang-tidy/ClangTidyCheck.h>
#include <clang-tidy/ClangTidyModule.h>
#include <clang-tidy/ClangTidyModuleRegistry.h>

#include <vector>

namespace {

using clang::ast_matchers::MatchFinder;

class SkipSystemHeaders : public clang::tidy::ClangTidyCheck {
 public:
  using ClangTidyCheck::ClangTidyCheck;

  // The translation unit is matched before anything in it is visited, so the scope is narrowed in time for all checks.
  void registerMatchers(MatchFinder* finder) override {
    finder->addMatcher(clang::ast_matchers::translationUnitDecl(), this);
  }

  void check(const MatchFinder::MatchResult& result) override {
    context_ = result.Context;
    std::vector<clang::Decl*> own_declarations;
    for (clang::Decl* declaration : context_->getTranslationUnitDecl()->decls()) {
      const clang::SourceLocation place = declaration->getLocation();
      if (place.isValid() && !result.SourceManager->isInSystemHeader(place)) own_declarations.push_back(declaration);
    }
    context_->setTraversalScope(own_declarations);
  }

  void onEndOfTranslationUnit() override { context_->setTraversalScope({context_->getTranslationUnitDecl()}); }

 private:
  clang::ASTContext* context_ = nullptr;
};

class Module : public clang::tidy::ClangTidyModule {
 public:
  void addCheckFactories(clang::tidy::ClangTidyCheckFactories& factories) override {
    factories.registerCheck<SkipSystemHeaders>("argosy-skip-system-headers");
  }
};

const clang::tidy::ClangTidyModuleRegistry::Add<Module> registration("argosy", "Keeps checks out of system headers.");

}  // namespace
