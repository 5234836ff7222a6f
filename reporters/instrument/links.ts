// Checks on member accesses and calls. Such a check does not throw at once: it swaps the bad value for a trap that throws
// when it is used. So `null.x = f()` and `a.missing(f())` still run `f` first.
import type * as T from '@babel/types';
import type { Range } from '../../analyzer/project/model.js';
import { endOf, isMember, outerRange, type Path, skipTrivia, startOf, tokenAfter, writeTo } from '../rewrite/syntax.js';
import type { Editor } from './editor.js';

type Member = T.MemberExpression | T.OptionalMemberExpression;
type Call = T.CallExpression | T.OptionalCallExpression | T.NewExpression | T.TaggedTemplateExpression;

export function checkMember(editor: Editor, path: Path, member: Member): void {
  const { object, property } = member;
  if (object.type === 'Super') return;
  if (member.optional) {
    const token = unfoldLink(editor, member, object, '$$t');
    editor.replace([token, token + (member.computed ? 2 : 1)], '$$t');
  }
  if (property.type === 'PrivateName') return checkPrivateMember(editor, path, member, property);
  const id = editor.checks.take('property', object);
  if (!id) return;
  const canReadTwice = object.type === 'Identifier' ? !editor.bindings.isDynamic : object.type === 'ThisExpression';
  if (canReadTwice && !editor.options.profile) {
    editor.wrap(object, '(', ` ?? $$trap(${id}, ${object.type === 'Identifier' ? object.name : 'this'}))`);
  } else {
    editor.surround(objectSpan(editor, member), `$$property(${id}, `, ')');
  }
}

/** No trap can stand in for an object with private names, so a write waits in a setter until its value is known. */
function checkPrivateMember(editor: Editor, path: Path, member: Member, name: T.PrivateName): void {
  const [present, branded] = [editor.checks.take('property', member.object), editor.checks.take('brand', name)];
  if (!present && !branded) return;
  const [before, after] = [`$$branded(${present}, ${branded}, $$t = `, `, #${name.id.name} in $$boxed($$t))`];
  editor.keepAnonymous(member.object);
  if (writeTo(path) !== 'write') return editor.surround(objectSpan(editor, member), before, after);
  const span = objectSpan(editor, member);
  editor.surround(span, '$$writeLater(', `, ($$object, $$value) => ${before}$$object${after}`);
  editor.surround([span[0], endOf(member)], '', ' = $$value).value');
}

/** The text that gives a member's object, with its parentheses. After `?.` that is the temporary. */
function objectSpan(editor: Editor, member: Member): Range {
  const token = tokenAfter(editor.text, member.object);
  if (member.optional) return [token, token + (member.computed ? 2 : 1)];
  return [editor.linkStarts.get(member.object) ?? startOf(member), outerRange(editor.text, member.object)[1]];
}

/** `a?.b` becomes `(t = a) === null || t === void 0 ? void 0 : t.b`. Gives the offset of the `?.`. */
function unfoldLink(editor: Editor, link: T.Node, base: T.Node, temporary: string): number {
  const token = tokenAfter(editor.text, base);
  editor.keepAnonymous(base);
  editor.surround(
    [editor.linkStarts.get(base) ?? startOf(link), token],
    `(${temporary} = `,
    `) === null || ${temporary} === void 0 ? void 0 : `,
  );
  editor.linkStarts.set(link, token);
  return token;
}

export function calleeOf(call: Call): T.Node {
  return call.type === 'TaggedTemplateExpression' ? call.tag : call.callee;
}

function argumentsOf(call: Call): T.Node[] {
  return call.type === 'TaggedTemplateExpression' ? [] : call.arguments;
}

export function needsCalleeCheck(editor: Editor, call: Call): boolean {
  const hasCheck = (['call', 'class-call', 'construct'] as const).some((kind) =>
    editor.checks.has(kind, calleeOf(call)),
  );
  return hasCheck || argumentsOf(call).some((argument) => editor.checks.has('argument', argument));
}

/**
 * `a.b(x)` becomes `call(CHECK(hold(t = a, t.b)), t, x)`. One temporary serves the whole file, because `hold` sets it again
 * after any getter has run, and it is read before the arguments are.
 */
export function checkCall(editor: Editor, call: Call): void {
  const callee = calleeOf(call);
  const isOptional = call.type === 'OptionalCallExpression' && call.optional;
  if (!isOptional && !needsCalleeCheck(editor, call)) return;
  const receiver = call.type !== 'NewExpression' && isMember(callee) ? holdReceiver(editor, callee) : undefined;

  let next = tokenAfter(editor.text, callee);
  let span: Range = [
    editor.linkStarts.get(callee) ?? outerRange(editor.text, callee)[0],
    outerRange(editor.text, callee)[1],
  ];
  if (isOptional) {
    unfoldLink(editor, call, callee, '$$u');
    span = [next, next + 2];
    editor.replace(span, '$$u');
    next = skipTrivia(editor.text, next + 2);
  }
  checkCallee(editor, call, span);

  if (!receiver) return;
  if (call.type === 'TaggedTemplateExpression') return editor.surround(span, '$$bound(', `, ${receiver})`);
  editor.surround(span, '$$call(', '');
  editor.replace([next, next + 1], argumentsOf(call).length > 0 ? `, ${receiver}, ` : `, ${receiver}`);
}

function checkCallee(editor: Editor, call: Call, span: Range): void {
  const callable = editor.checks.take('call', calleeOf(call));
  if (callable) {
    // Written out, the test leaves the callee in plain view of the optimizer, which can then still inline it.
    const [before, after] = editor.options.profile
      ? ['$$u = ', `, $$ran(${callable}), typeof $$u`]
      : ['typeof ($$u = ', ')'];
    editor.keepAnonymous(calleeOf(call));
    editor.surround(span, `(${before}`, `${after} === 'function' ? $$u : $$trap(${callable}, $$u))`);
    editor.usesCalleeTemporary = true;
  }
  for (const [kind, helper] of [
    ['class-call', 'notClass'],
    ['construct', 'constructible'],
  ] as const) {
    const id = editor.checks.take(kind, calleeOf(call));
    if (id) editor.surround(span, `$$${helper}(${id}, `, ')');
  }
  argumentsOf(call).forEach((argument, index) => {
    const id = editor.checks.take('argument', argument);
    if (id) editor.surround(span, `$$accepting(${id}, ${index}, `, ')');
  });
  if (call.type === 'NewExpression') editor.surround(span, '(', ')');
}

/** Gives the code for the receiver of a method, which is valid straight after the method has been read. */
function holdReceiver(editor: Editor, method: Member): string {
  const { object } = method;
  if (object.type === 'Super') return 'this';
  if (editor.isSteady(object)) return object.type === 'Identifier' ? object.name : 'this';
  const span = objectSpan(editor, method);
  editor.keepAnonymous(object);
  editor.surround(span, '$$t = ', ', $$t');
  editor.surround([span[0], endOf(method)], '$$hold(', ')');
  return '$$t';
}
